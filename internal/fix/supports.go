package fix

import (
	"github.com/go-air/gini/z"

	"github.com/plantward/plantward/internal/automaton"
	"github.com/plantward/plantward/internal/plant"
)

// supports is the part of the graph that the formula knows for reaching
// permissions. Implications are not enough there, since a cycle of logins
// would justify itself. So a node that is claimed and not reached gets a cut:
// one of the closed steps out of what was reached must open.
type supports struct {
	reaching map[automaton.Node]z.Lit
	taking   map[automaton.StepID]z.Lit
	opening  map[automaton.StepID]z.Lit
	// described permissions and unfolded nodes have a clause with all the steps that give them.
	described map[plant.PermissionID]bool
	unfolded  map[automaton.Node]bool
	cuts      map[automaton.Node]int
}

// Parallel chains of steps have exponentially many cuts. After this many, a
// node is unfolded: the formula gets all of the graph that leads to it.
var cutsBeforeUnfolding = 8

func newSupports() supports {
	return supports{
		reaching: map[automaton.Node]z.Lit{}, taking: map[automaton.StepID]z.Lit{}, opening: map[automaton.StepID]z.Lit{},
		described: map[plant.PermissionID]bool{}, unfolded: map[automaton.Node]bool{}, cuts: map[automaton.Node]int{},
	}
}

// refuteLacking teaches the formula why the candidate does not reach what it
// claims to, and reports whether there was such a thing.
func (s *solver) refuteLacking() (refuted bool) {
	var unfounded []automaton.Node
	for _, need := range s.needs {
		if s.needed.Can(need.permission) || !s.claimed(need.lit) {
			continue
		}
		refuted = true
		var ways []z.Lit
		for _, id := range s.graph.StepsFor(need.permission) {
			step := &s.graph.Steps[id]
			if !s.usable(step) {
				continue
			}
			ways = append(ways, s.takes(id))
			if !s.needed.Reached(step.From) && s.claimed(s.reaches(step.From)) {
				unfounded = append(unfounded, step.From)
			}
		}
		if !s.described[need.permission] {
			s.described[need.permission] = true
			s.impliesAny(need.lit, ways)
		}
	}
	for _, node := range plant.AsSet(unfounded) {
		if s.ctx.Err() != nil {
			break
		}
		s.cut(node)
		if s.cuts[node]++; s.unfolded[node] {
			s.breakLoop(node)
		} else if s.cuts[node] >= cutsBeforeUnfolding {
			s.unfold(node)
		}
	}
	return refuted
}

// reaches is a literal that, once the formula knows enough, is true only if a node is reached.
func (s *solver) reaches(node automaton.Node) z.Lit { return s.nodeLit(s.reaching, node) }

// opens is a literal that is true only if all of a step's credentials are held.
func (s *solver) opens(id automaton.StepID) z.Lit {
	credentials := s.graph.Steps[id].Credentials
	switch len(credentials) {
	case 0:
		return s.truth
	case 1:
		return s.holds(credentials[0])
	}
	if s.opening[id] == z.LitNull {
		s.opening[id] = s.newLit()
		for _, credential := range credentials {
			s.clause(s.opening[id].Not(), s.holds(credential))
		}
	}
	return s.opening[id]
}

// takes is a literal that is true only if a step is opened and its start is claimed.
func (s *solver) takes(id automaton.StepID) z.Lit {
	if s.taking[id] != z.LitNull {
		return s.taking[id]
	}
	opened, lit := s.opens(id), s.reaches(s.graph.Steps[id].From)
	if from := lit; opened != s.truth {
		lit = s.newLit()
		s.clause(lit.Not(), from)
		s.clause(lit.Not(), opened)
	}
	s.taking[id] = lit
	return lit
}

// behind visits a node and those that lead to it, as far as enter lets it.
// The step is None for the link from a member to its relay.
func (s *space) behind(node automaton.Node, enter func(from automaton.Node, step automaton.StepID) bool) []automaton.Node {
	nodes, seen := []automaton.Node{node}, map[automaton.Node]bool{node: true}
	visit := func(from automaton.Node, step automaton.StepID) {
		if enter(from, step) && !seen[from] {
			nodes, seen[from] = append(nodes, from), true
		}
	}
	for i := 0; i < len(nodes); i++ {
		s.eachWayInto(nodes[i], visit)
	}
	return nodes
}

func (s *space) eachWayInto(node automaton.Node, visit func(from automaton.Node, step automaton.StepID)) {
	for _, member := range s.graph.Members(node) {
		visit(member, plant.None)
	}
	for _, id := range s.graph.StepsInto(node) {
		if step := &s.graph.Steps[id]; s.usable(step) && step.From != step.To {
			visit(step.From, id)
		}
	}
}

func (s *solver) wayLit(from automaton.Node, step automaton.StepID) z.Lit {
	if step == plant.None {
		return s.reaches(from)
	}
	return s.takes(step)
}

func (s *solver) cut(node automaton.Node) {
	var closed []z.Lit
	s.behind(node, func(from automaton.Node, step automaton.StepID) bool {
		if s.needed.Reached(from) {
			closed = append(closed, s.opens(step))
		}
		return !s.needed.Reached(from)
	})
	s.impliesAny(s.reaches(node), closed)
}

func (s *solver) unfold(node automaton.Node) {
	fresh := func(from automaton.Node, _ automaton.StepID) bool { return !s.unfolded[from] && !s.isStart(from) }
	for _, next := range s.behind(node, fresh) {
		var ways []z.Lit
		s.eachWayInto(next, func(from automaton.Node, step automaton.StepID) { ways = append(ways, s.wayLit(from, step)) })
		s.impliesAny(s.reaches(next), ways)
		s.unfolded[next] = true
	}
}

// breakLoop finds nodes behind an unfolded one that justify only each other,
// and requires a way into them from outside.
func (s *solver) breakLoop(node automaton.Node) {
	claimed := func(from automaton.Node, step automaton.StepID) bool {
		return !s.needed.Reached(from) && s.claimed(s.wayLit(from, step))
	}
	// What lies behind the farthest of them is a smaller loop, and gives a stronger clause.
	loop := s.behind(node, claimed)
	loop = plant.AsSet(s.behind(loop[len(loop)-1], claimed))
	entered := s.newLit()
	var ways []z.Lit
	for _, member := range loop {
		s.clause(s.reaches(member).Not(), entered)
		s.eachWayInto(member, func(from automaton.Node, step automaton.StepID) {
			if !plant.Contains(loop, from) {
				ways = append(ways, s.wayLit(from, step))
			}
		})
	}
	s.impliesAny(entered, ways)
}
