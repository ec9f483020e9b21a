// Package elimination solves a problem exactly, by bucket elimination on secret bits.
//
// # Security
//
// On a public graph, all parties may learn the tables' scopes and holders. On a hidden one they learn its width, or
// with a public bound on that only whether it fits. They also learn whether the problem is feasible,
// and each its own values. A coalition within the threshold is shown nothing else.
package elimination

import (
	"cmp"
	"errors"
	"fmt"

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
		Takes:      algorithm.HideTopology | algorithm.RevealTotal | algorithm.MaxMemory | algorithm.MaxWidth,
		Deployable: true, Resumes: true, Oblivious: true,
	}
}

// Resolve implements algorithm.Algorithm.
func (Algorithm) Resolve(s algorithm.Settings, parties int) (algorithm.Settings, error) {
	switch {
	case s.MaxWidth < 0 || s.MaxWidth > widest:
		return s, fmt.Errorf("max width %d is out of range; use 1 to %d", s.MaxWidth, widest)
	case s.MaxWidth > 0 && !s.HideTopology:
		return s, errors.New("a max width pads a hidden graph; leave it out, or hide the topology")
	}
	return oblivious.Resolve(s, parties)
}

// Publish implements algorithm.Algorithm.
func (Algorithm) Publish(views []dcop.View, s algorithm.Settings) (algorithm.Settings, error) {
	return s, oblivious.Publish(views, s)
}

// Describe implements algorithm.Algorithm.
func (Algorithm) Describe(public dcop.Public, scopes [][]int, s algorithm.Settings) (algorithm.Description, error) {
	d, c := oblivious.Describe(public, s), oblivious.NewCommittee(public, s)
	if err := hideable(&public, s); err != nil || scopes == nil {
		return d, err
	}
	f, err := Survey(&public, scopes, s, within(c, s))
	d.Estimate, d.Refusal = c.Estimate(f), err
	return d, nil
}

// Survey is for one who knows the scopes. It returns the whole forecast, and the error with which Run would end.
func Survey(public *dcop.Public, scopes [][]int, s algorithm.Settings, accept func(oblivious.Forecast) error) (f oblivious.Forecast, err error) {
	c := oblivious.NewCommittee(*public, s)
	if scopes = oblivious.Joining(scopes); !s.HideTopology {
		f, _, _ = survey(public, s.RevealTotal, c, scopes)
		return f, accept(f)
	}
	if err := hideable(public, s); err != nil {
		return f, err
	}
	h, width := hidden{Padded: oblivious.Pad(public, s.RevealTotal)}, plainWidth(len(public.Levels), scopes)
	first := oblivious.Forecast{Load: h.orderingLoad(c), Preliminary: true}
	if err = accept(first); err == nil && s.MaxWidth > 0 && width > s.MaxWidth {
		err = overWidth(s)
	}
	f = h.forecast(c, cmp.Or(s.MaxWidth, width))
	err, f.Load = cmp.Or(err, accept(f)), f.Load.Plus(1, first.Load)
	return f, err
}

// Program implements algorithm.Algorithm.
func (Algorithm) Program(in algorithm.Input) (party.Program, error) {
	return oblivious.NewProgram(in, func(s *oblivious.Session) (oblivious.Answer, error) {
		return Run(s, within(s.Committee, s.Settings))
	})
}

// Run solves the problem. Once its shape is known, every party gives the same forecast to accept, whose error ends the run.
func Run(s *oblivious.Session, accept func(oblivious.Forecast) error) (oblivious.Answer, error) {
	if err := hideable(s.Public, s.Settings); err != nil {
		return oblivious.Answer{}, err
	}
	if s.Settings.HideTopology {
		return runHidden(s, accept)
	}
	return runPublic(s, accept)
}
