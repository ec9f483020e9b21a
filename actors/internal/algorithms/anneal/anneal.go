// Package anneal finds a good assignment by simulated annealing on secret bits.
//
// The state is a secret one-hot for each variable. A move gives some variables the values that cost
// least, given the others' values and their owners' noise. The best assignment is kept in secret.
//
// # Security
//
// On a public graph, all parties may learn the tables' scopes and holders, and on a hidden one at most an agreed bound on
// the neighbours of a variable. They also learn whether the best assignment is feasible, and each its own
// values in it. A coalition within the threshold is shown nothing else. An owner knows its own noise,
// so its values can tell it things that an optimum would not.
package anneal

import (
	"cmp"
	"errors"
	"fmt"
	"math/bits"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithm"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/oblivious"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/party"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// Algorithm is the algorithm's entry.
type Algorithm struct{}

// Traits implements algorithm.Algorithm.
func (Algorithm) Traits() algorithm.Traits {
	return algorithm.Traits{
		Takes:      algorithm.HideTopology | algorithm.RevealTotal | algorithm.MaxMemory | algorithm.Sweeps | algorithm.MaxDegree,
		Deployable: true, Resumes: true, Oblivious: true, Inexact: true,
	}
}

// Resolve implements algorithm.Algorithm.
func (Algorithm) Resolve(s algorithm.Settings, parties int) (algorithm.Settings, error) {
	switch {
	case s.Sweeps < 0 || s.Sweeps > maxSweeps:
		return s, fmt.Errorf("sweeps %d is out of range; use 1 to %d", s.Sweeps, maxSweeps)
	case s.MaxDegree < 0:
		return s, fmt.Errorf("max degree %d is out of range; use 1 or more", s.MaxDegree)
	case s.MaxDegree > 0 && !s.HideTopology:
		return s, errors.New("a max degree pads a hidden graph; leave it out, or hide the topology")
	}
	return oblivious.Resolve(s, parties)
}

// Publish implements algorithm.Algorithm. A max degree that it takes from the data is rounded up to a power of two.
func (Algorithm) Publish(views []dcop.View, s algorithm.Settings) (algorithm.Settings, error) {
	if err := oblivious.Publish(views, s); err != nil || !s.HideTopology || views[0].Public.PrivateSpan > 0 {
		return s, err
	}
	var scopes [][]int
	for _, view := range views {
		for _, t := range view.Tables {
			scopes = append(scopes, t.Scope)
		}
	}
	most, busiest, neighbours := 1, 0, map[int]int{}
	for _, scope := range oblivious.Joining(scopes) {
		for _, level := range scope {
			if neighbours[level]++; neighbours[level] > most {
				most, busiest = neighbours[level], level
			}
		}
	}
	if s.MaxDegree = cmp.Or(s.MaxDegree, 1<<bits.Len(uint(most-1))); most > s.MaxDegree {
		return s, fmt.Errorf("variable %q has %d neighbours, over the max degree of %d; raise that", views[0].Public.Levels[busiest].Name, most, s.MaxDegree)
	}
	return s, nil
}

// Describe implements algorithm.Algorithm.
func (Algorithm) Describe(public dcop.Public, scopes [][]int, s algorithm.Settings) (algorithm.Description, error) {
	return Describe(public, scopes, s, 0), nil
}

// Describe is for a Run with the same seconds.
func Describe(public dcop.Public, scopes [][]int, s algorithm.Settings, seconds float64) algorithm.Description {
	d, c := oblivious.Describe(public, s), oblivious.NewCommittee(public, s)
	if scopes != nil {
		shape := newShape(&public, s)
		plan, load := shape.survey(c, shape.newGraph(s, oblivious.Joining(scopes)), s.Sweeps, seconds)
		d.Estimate, d.Refusal = c.Estimate(oblivious.Forecast{Load: load}), fits(c, load, s)
		d.Estimate.Sweeps = plan.sweeps
	}
	return d
}

// Program implements algorithm.Algorithm.
func (Algorithm) Program(in algorithm.Input) (party.Program, error) {
	return NewProgram(in, func(s *oblivious.Session) (oblivious.Answer, error) { return Run(s, 0) })
}

// NewProgram is oblivious.NewProgram for a body that may call Run.
func NewProgram(in algorithm.Input, body func(*oblivious.Session) (oblivious.Answer, error)) (party.Program, error) {
	program, err := oblivious.NewProgram(in, body)
	if err == nil && in.Settings.MaxDegree > 0 && in.View.Public.PrivateSpan == 0 {
		err = degrees(&in.View.Public, in.View.Party, in.Merged, in.Settings.MaxDegree)
	}
	return program, err
}
