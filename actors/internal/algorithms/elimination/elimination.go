// Package elimination solves a problem exactly, by bucket elimination on secret bits.
//
// # Security
//
// On a public graph, all parties may learn the tables' scopes. On a hidden one they learn its width, or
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
	"github.com/pcsyncbb/pcsyncbb/internal/units"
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
	c := oblivious.NewCommittee(public, s)
	d, err := oblivious.Describe(public, s)
	if err != nil || scopes == nil {
		return d, err
	}
	var f oblivious.Forecast
	if scopes = oblivious.Joining(scopes); s.HideTopology {
		width := plainWidth(len(public.Levels), scopes)
		h := hidden{Padded: oblivious.Pad(&public, s.RevealTotal)}
		f = h.forecast(c, cmp.Or(s.MaxWidth, width))
		first := h.orderingLoad(c)
		f.Load.Gates, f.Load.Layers = f.Load.Gates+first.Gates, f.Load.Layers+first.Layers
		if s.MaxWidth > 0 && width > s.MaxWidth {
			d.Refusal = &TooLarge{overWidth(s)}
		}
	} else {
		f, _, _ = survey(&public, s.RevealTotal, c, scopes)
	}
	d.Estimate, d.Refusal = c.Estimate(f), cmp.Or(d.Refusal, fits(c, f, s))
	return d, nil
}

// Program implements algorithm.Algorithm.
func (Algorithm) Program(in algorithm.Input) (party.Program, error) {
	return oblivious.NewProgram(in, func(s *oblivious.Session) (oblivious.Answer, error) {
		return Run(s, func(f oblivious.Forecast) error { return fits(s.Committee, f, s.Settings) })
	})
}

// Run solves the problem. Once its shape is known, every party gives the same forecast to accept, whose error ends the run.
func Run(s *oblivious.Session, accept func(oblivious.Forecast) error) (oblivious.Answer, error) {
	if s.Settings.HideTopology {
		return runHidden(s, accept)
	}
	return runPublic(s, accept)
}

// TooLarge says that the graph is past an agreed limit.
type TooLarge struct{ reason string }

func (e *TooLarge) Error() string { return e.reason }

// Is makes it a refusal.
func (*TooLarge) Is(target error) bool { return target == algorithm.ErrRefused }

func overWidth(s algorithm.Settings) string {
	return fmt.Sprintf("the hidden graph is wider than the agreed max width of %d; raise that at all parties", s.MaxWidth)
}

// fits refuses a run that needs more than the agreed memory.
func fits(c oblivious.Committee, f oblivious.Forecast, s algorithm.Settings) error {
	memory := c.Cost(f.Load).Memory
	if memory <= float64(s.MaxMemory) && f.Load.Held < addressable {
		return nil
	}
	width, about := fmt.Sprint(f.Width), "about"
	if f.Width > widest {
		width = fmt.Sprint("over ", widest)
	}
	if f.Width > widest || memory > 1<<50 {
		about, memory = "more than", min(memory, 1<<50)
	}
	advice := "raise --max-memory (max_memory in a manifest), or "
	if lowest := (oblivious.Committee{Parties: c.Parties, Threshold: 1}).Cost(f.Load).Memory; lowest <= float64(s.MaxMemory) {
		advice = fmt.Sprintf("lower --threshold (%s at 1), ", units.Bytes(lowest)) + advice
	} else if lowest > 1<<40 {
		advice = ""
	}
	return &TooLarge{fmt.Sprintf("elimination needs %s %s for this graph of width %s, over the limit of %s; %stry another --algorithm",
		about, units.Bytes(memory), width, units.Bytes(float64(s.MaxMemory)), advice)}
}
