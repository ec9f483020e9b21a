// Package auto runs elimination where that is quick, and annealing elsewhere.
//
// # Security
//
// The choice follows from what elimination shows before it starts, and from fixed constants.
// A run that falls back shows what both algorithms do.
package auto

import (
	"errors"
	"fmt"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithm"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithms/anneal"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithms/elimination"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/oblivious"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/party"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/units"
)

// These are estimated seconds on two cores: the most for elimination, and those that annealing's sweeps are fitted to.
const (
	eliminating = 30
	annealing   = 20
)

// Algorithm is the algorithm's entry. Its fields name the two that it chooses from.
type Algorithm struct{ Exact, Inexact string }

// Traits implements algorithm.Algorithm.
func (Algorithm) Traits() algorithm.Traits {
	t := anneal.Algorithm{}.Traits()
	t.Takes |= elimination.Algorithm{}.Traits().Takes
	return t
}

// Resolve implements algorithm.Algorithm.
func (Algorithm) Resolve(s algorithm.Settings, parties int) (algorithm.Settings, error) {
	s, err := elimination.Algorithm{}.Resolve(s, parties)
	if err != nil {
		return s, err
	}
	return anneal.Algorithm{}.Resolve(s, parties)
}

// Publish implements algorithm.Algorithm.
func (Algorithm) Publish(views []dcop.View, s algorithm.Settings) (algorithm.Settings, error) {
	return anneal.Algorithm{}.Publish(views, s)
}

// Describe implements algorithm.Algorithm.
func (a Algorithm) Describe(public dcop.Public, scopes [][]int, s algorithm.Settings) (algorithm.Description, error) {
	d, c := oblivious.Describe(public, s), oblivious.NewCommittee(public, s)
	if scopes == nil {
		return d, nil
	}
	f, err := elimination.Survey(&public, scopes, s, func(f oblivious.Forecast) error { return accept(c, f, s) })
	if err == nil {
		d.Algorithm, d.Estimate = a.Exact, c.Estimate(f)
		return d, nil
	}
	d = anneal.Describe(public, scopes, s, annealing)
	d.Algorithm = a.Inexact
	return d, nil
}

// Program implements algorithm.Algorithm.
func (a Algorithm) Program(in algorithm.Input) (party.Program, error) {
	return anneal.NewProgram(in, func(s *oblivious.Session) (oblivious.Answer, error) {
		answer, err := elimination.Run(s, func(f oblivious.Forecast) error {
			err := accept(s.Committee, f, s.Settings)
			if err == nil && !f.Preliminary {
				s.Learned.Algorithm = a.Exact
				s.Notice(fmt.Sprintf("Chose %s, which proves its answer optimal: the graph has width %d, so it takes about %s.",
					a.Exact, f.Width, units.Seconds(s.Cost(f.Load).Seconds)))
			}
			return err
		})
		refusal, refused := errors.AsType[*oblivious.Refusal](err)
		if !refused {
			return answer, err
		}
		s.Learned.Algorithm = a.Inexact
		s.Notice(fmt.Sprintf("Chose %s, which does not prove its answer optimal: %s.", a.Inexact, refusal.Cause))
		return anneal.Run(s, annealing)
	})
}

// accept refuses elimination that would be slow or too large, and says if a lower threshold would do.
func accept(c oblivious.Committee, f oblivious.Forecast, s algorithm.Settings) error {
	quick := func(c oblivious.Committee) bool {
		return elimination.Fits(c, f, s) == nil && c.Cost(f.Load).Seconds <= eliminating
	}
	if quick(c) {
		return nil
	}
	refusal := elimination.Fits(c, f, s)
	if refusal == nil {
		refusal = &oblivious.Refusal{Cause: fmt.Sprintf("elimination would take about %s, over %d s", units.Seconds(c.Cost(f.Load).Seconds), eliminating)}
	}
	for lower := c; lower.Threshold > 1 && !f.Preliminary; {
		if lower.Threshold--; quick(lower) {
			refusal.Cause += fmt.Sprintf(" (at threshold %d it would take about %s)", lower.Threshold, units.Seconds(lower.Cost(f.Load).Seconds))
			break
		}
	}
	return refusal
}
