package deploy

import (
	"fmt"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/reading"
)

// with returns a copy of a party that has no tables yet, with those of a problem, which it changes.
func (a Agent) with(p *dcop.Problem) (*Agent, error) {
	a.Warnings = p.Warnings
	if err := a.take(p); err != nil {
		return nil, fmt.Errorf("%s: %w", a.path, err)
	}
	return &a, nil
}

// read gives the party its tables. If the first release could have run its settings, and today's reading
// of its file cannot run under the manifest, it takes that release's, provided that the costs are right.
func (a *Agent) read(releasedSettings bool) error {
	public, blank := a.Party.View.Public, *a
	files := reading.Open(public.Parties[a.Party.View.Party], a.path)
	today, err := files.Today()
	var change *reading.Change
	if releasedSettings && public.PrivateSpan == 0 {
		change = files.Change(today, err)
	}
	var first *Agent
	if change != nil && !slices.ContainsFunc(change.First.Constraints, func(c dcop.Constraint) bool { return c.Holder != nil }) {
		first, _ = blank.with(change.First) // nil, if that release refused the file too
	}
	chosen := &blank
	if err == nil {
		chosen, err = blank.with(today)
	}
	switch {
	case first != nil && !change.Wrong && (err != nil || len(chosen.Party.View.Private) > 0):
		first.Warnings = append(first.Warnings, change.Cause()+"; this deployment keeps that reading; for today's, mend the file, or set up a new one")
		*a = *first
	case err != nil:
		return err
	default:
		if *a = *chosen; first != nil && change.Wrong {
			a.misread = &misreading{change, first.Party}
		}
	}
	return nil
}

// misreading is the party as the first release saw it, with wrong costs.
type misreading struct {
	change *reading.Change
	party  actors.Party
}

// CheckState refuses a state directory that was made with wrong costs. The error is an *actors.OptionError.
func (a *Agent) CheckState(dir string) error {
	if a.misread == nil {
		return nil
	}
	first, today := a.misread.party, a.Party
	if first.StateDir, today.StateDir = dir, dir; reading.Fitting(first) <= reading.Fitting(today) {
		return nil
	}
	_, err := a.misread.change.Resume(dir)
	return &actors.OptionError{Err: err}
}
