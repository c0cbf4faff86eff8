package fix

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/go-air/gini/z"

	"github.com/plantward/plantward/api/v1alpha1"
	"github.com/plantward/plantward/internal/automaton"
	"github.com/plantward/plantward/internal/engine"
	"github.com/plantward/plantward/internal/plant"
	"github.com/plantward/plantward/internal/policy"
	"github.com/plantward/plantward/internal/verify"
)

// request is what all searches for one user share.
type request struct {
	space
	model     *engine.Model
	user      *plant.User
	objective v1alpha1.Objective
	allowed   []plant.PermissionID
	findings  *verify.Findings
	// could is what the user can do now.
	could []plant.PermissionID
}

func newRequest(m *engine.Model, user *plant.User, objective v1alpha1.Objective) *request {
	r := &request{
		space: spaceOf(m.Graph, user), model: m, user: user,
		objective: cmp.Or(objective, m.Plant.Settings.Objective), findings: &m.Verdicts[user.ID].Findings,
	}
	r.allowed, _ = m.Policy.AppendAllowed(nil, user)
	walk := m.Graph.NewWalk()
	defer walk.Release()
	r.could = walk.Run(user.Starts, user.Held, automaton.Possible).SortedPermissions()
	return r
}

func (r *request) cost(credential plant.CredentialID) int {
	if plant.Contains(r.base, credential) {
		return int(r.model.Plant.Credentials[credential].RevokeCost)
	}
	return int(r.model.Plant.Credentials[credential].GrantCost)
}

func (r *request) exposes(permission plant.PermissionID) bool {
	return r.model.Policy.Stance(r.user, permission) == policy.Unlisted && !plant.Contains(r.could, permission)
}

// optimiser is one search for the best set of credentials.
type optimiser struct {
	*solver
	request *request
	// partial is set if findings may be left.
	partial bool
	// avoided has the literals of the permissions that are better, but need not be, out of reach.
	avoided  map[plant.PermissionID]z.Lit
	exposure *level
	// incumbent is the best set seen, for when time runs out.
	incumbent *ranked
}

// search returns the best change. With exclusions it returns the best complete
// change that contains none of them, or nil. If time runs out, it returns the
// best that it has seen, if any, together with the error.
func (r *request) search(searching, tidying context.Context, exclusions []Change) (*Outcome, error) {
	o := &optimiser{solver: newSolver(searching, r.space), request: r, partial: len(exclusions) == 0, avoided: map[plant.PermissionID]z.Lit{}}
	defer o.release()
	o.onCandidate = o.consider
	if o.partial {
		o.weigh(r.base)
	}
	found, err := o.run(exclusions)
	held := o.solution
	switch {
	case err != nil && o.incumbent != nil:
		o.tidy(tidying)
		held = o.incumbent.held
	case !found && o.partial:
		return nil, errors.New("the solver found no set of credentials, though the present one is among them")
	case !found:
		return nil, err
	}
	p := r.model.Plant
	outcome, failure := Assess(r.model, r.user, Change{
		Grant: p.CredentialNames(plant.Without(held, r.base)), Revoke: p.CredentialNames(plant.Without(r.base, held)),
	})
	switch {
	case failure != nil:
		return nil, failure
	case !o.partial && (!outcome.Complete() || slices.ContainsFunc(exclusions, outcome.Contains)):
		return nil, errors.New("the alternative is incomplete or contains an earlier change")
	}
	return outcome, err
}

func (o *optimiser) run(exclusions []Change) (bool, error) {
	r := o.request
	first, second := o.objectiveLevels()
	for _, change := range exclusions {
		if changed, possible := r.resolve(change); possible {
			o.exclude(changed)
		}
	}
	o.avoid = o.avoidance
	for _, permission := range r.allowed {
		if !o.partial || !plant.Contains(r.findings.Missing, permission) {
			o.needs = append(o.needs, goal{permission, o.truth})
		}
	}
	if o.partial {
		if found, err := o.minimiseFindings(); !found {
			return false, err
		}
	}
	if r.objective == v1alpha1.LeastExposure {
		o.exposure = first
	}
	if found, err := o.settle(first); !found {
		return false, err
	}
	return o.best(second)
}

func (o *optimiser) settle(l *level) (bool, error) {
	found, err := o.minimise(l)
	l.harden()
	return found, err
}

func (o *optimiser) minimiseFindings() (bool, error) {
	excess, missing := newLevel(o.formula), newLevel(o.formula)
	for _, permission := range o.request.findings.Excess {
		o.avoided[permission] = o.newLit()
		excess.wish(o.avoided[permission], 1)
	}
	if found, err := o.settle(excess); !found {
		return false, err
	}
	for _, permission := range o.request.findings.Missing {
		lit := o.newLit()
		o.needs = append(o.needs, goal{permission, lit})
		missing.wish(lit, 1)
	}
	return o.settle(missing)
}

// objectiveLevels makes the objective's two figures, and has each new variable join them.
func (o *optimiser) objectiveLevels() (first, second *level) {
	r := o.request
	first, second = newLevel(o.formula), newLevel(o.formula)
	o.onVariable = func(credential plant.CredentialID, holds z.Lit) {
		unchanged := o.changes(credential).Not()
		switch r.objective {
		case v1alpha1.FewestCredentials:
			first.wish(holds.Not(), 1)
			second.wish(unchanged, r.cost(credential))
		case v1alpha1.LeastExposure:
			second.wish(unchanged, r.cost(credential))
		default:
			first.wish(unchanged, r.cost(credential))
			if unchanged != holds {
				second.wish(unchanged, 1)
			}
		}
	}
	if r.objective == v1alpha1.FewestCredentials {
		// Here it pays to revoke even what no finding involves.
		for _, credential := range r.base {
			o.holds(credential)
		}
	}
	return first, second
}

func (o *optimiser) avoidance(permission plant.PermissionID) z.Lit {
	r := o.request
	if lit, ok := o.avoided[permission]; ok {
		return lit
	}
	switch {
	case r.model.Policy.Stance(r.user, permission) == policy.Denied:
		return o.truth
	case o.exposure != nil && r.exposes(permission):
		o.avoided[permission] = o.newLit()
		o.exposure.wish(o.avoided[permission], 1)
		return o.avoided[permission]
	}
	return z.LitNull
}

// resolve gives a change's credentials, and whether a fix could make all of it today.
func (r *request) resolve(change Change) (changed []plant.CredentialID, possible bool) {
	for i, name := range slices.Concat(change.Grant, change.Revoke) {
		id, known := r.model.Plant.Credential(name)
		if granted := i < len(change.Grant); !known || r.graph.IsPublic(id) || granted == plant.Contains(r.base, id) {
			return nil, false
		}
		changed = append(changed, id)
	}
	return changed, true
}
