package automaton

import (
	"fmt"
	"maps"
	"slices"

	"github.com/plantward/plantward/internal/plant"
)

// Event is the paper's extended event: a permission exercised with certain credentials.
type Event struct {
	Permission  plant.PermissionID
	Credentials []plant.CredentialID
}

// ByEvent returns the same graph with each step needing, in place of its
// credentials, the index of its event. What asks for sets of credentials on g
// asks for sets of events on the result.
func (g *Graph) ByEvent() (*Graph, []Event) {
	keys := make([]string, len(g.Steps))
	byKey := map[string]Event{}
	for i := range g.Steps {
		step := &g.Steps[i]
		keys[i] = fmt.Sprint(g.Plant.Permissions[step.Permission].Name, " ", g.Plant.CredentialNames(step.Credentials))
		byKey[keys[i]] = Event{step.Permission, step.Credentials}
	}
	sorted := slices.Sorted(maps.Keys(byKey))
	events := make([]Event, len(sorted))
	for i, key := range sorted {
		events[i] = byKey[key]
	}
	relabelled := &Graph{
		Plant: g.Plant, Footholds: g.Footholds, Steps: slices.Clone(g.Steps), Uncertain: g.Uncertain,
		nodes: g.nodes, labels: len(events), relaysOf: g.relaysOf, membersOf: g.membersOf,
	}
	for i := range relabelled.Steps {
		event, _ := slices.BinarySearch(sorted, keys[i])
		relabelled.Steps[i].Credentials = []plant.CredentialID{plant.CredentialID(event)}
	}
	relabelled.indexSteps()
	return relabelled, events
}
