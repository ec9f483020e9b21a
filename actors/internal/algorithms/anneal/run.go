package anneal

import (
	"fmt"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithm"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/oblivious"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/secret"
	"github.com/pcsyncbb/pcsyncbb/internal/units"
)

// Run is the protocol, as one party runs it. If the settings give no sweeps, it takes as many as fit in so many seconds.
func Run(s *oblivious.Session, seconds float64) (answer oblivious.Answer, err error) {
	s.Inexact = true
	shape := newShape(s.Public, s.Settings)
	g, plan, err := agree(s, shape, seconds)
	if err != nil {
		return answer, err
	}

	// 1. The tables are input once.
	o := newOwner(s.Public, s.Self, s.Tables, shape.format, shape.size)
	inputs, err := s.Input(shape.input(s.Settings, s.Self, s.Tables, o), func() []int { return g.lanes() })
	if err != nil {
		return answer, err
	}
	var a *annealer
	var state []secret.Bits
	if err := s.Compute(func(e *secret.Engine) {
		a = g.build(e, inputs)
		a.forget(e, s.Public)
		state = a.state()
	}); err != nil {
		return answer, err
	}
	from, err := s.Resume(state, plan.sweeps)
	if err != nil {
		return answer, err
	}

	// 2. Each epoch takes fresh noise. The leader may halt the run before any move.
	for going := true; err == nil && going; from += epoch {
		if going, err = s.Epoch(state, from, from < plan.sweeps); !going || from >= plan.sweeps {
			break
		}
		to := min(from+epoch, plan.sweeps)
		if inputs, err = s.Input(o.noise(plan, from, to, s.Random), func() []int { return shape.noiseLanes(to - from) }); err == nil {
			err = s.Compute(func(e *secret.Engine) {
				going = shape.sweeps(e, g, a, plan, from, to, inputs, func() bool { return s.Proceed(e) })
			})
		}
	}

	// 3. Only the best assignment is opened.
	if err == nil {
		err = s.Compute(func(e *secret.Engine) { answer = a.answer(e, s.Public, s.Settings.RevealTotal) })
	}
	return answer, err
}

// agree gives all parties the schedule, and the computing ones the graph.
func agree(s *oblivious.Session, shape shape, seconds float64) (g graph, plan schedule, err error) {
	var scopes [][]int
	if !s.Settings.HideTopology {
		if scopes, err = s.GatherScopes(); err == nil {
			scopes, err = s.ShareScopes(scopes)
		}
		if err != nil {
			return nil, plan, err
		}
	}
	if s.Computes() {
		g = shape.newGraph(s.Settings, scopes)
	}
	f, err := s.Announce(func() oblivious.Forecast {
		plan, load := shape.survey(s.Committee, g, s.Settings.Sweeps, seconds)
		return oblivious.Forecast{Load: load, Plan: []int{plan.sweeps, plan.forests}}
	})
	if err != nil {
		return nil, plan, err
	}
	if len(f.Plan) != 2 || f.Plan[0] < 1 || slices.Max(f.Plan) > maxSweeps {
		return nil, plan, s.Blame(oblivious.Leader)
	}
	if err := fits(s.Committee, f.Load, s.Settings); err != nil {
		return nil, plan, err
	}
	s.Learned.Sweeps = f.Plan[0]
	s.Begin(f)
	return g, newSchedule(len(s.Public.Levels), f.Plan[0], f.Plan[1]), nil
}

func fits(c oblivious.Committee, load oblivious.Load, s algorithm.Settings) error {
	if memory := c.Cost(load).Memory; memory > float64(s.MaxMemory) {
		return &oblivious.Refusal{
			Cause:  fmt.Sprintf("annealing needs about %s for these tables, over the limit of %s", units.Bytes(memory), units.Bytes(float64(s.MaxMemory))),
			Advice: c.Advice(load, s.MaxMemory, "use smaller tables"),
		}
	}
	return nil
}
