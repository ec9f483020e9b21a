package actors

import (
	"fmt"
	"os"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/costs"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// Check finds what this party alone can know would end a run: all that Spawn refuses, tables that break
// the agreed bounds, and a run that its own tables take past a limit. It sends nothing. The error is an *OptionError.
func (p Party) Check() error {
	if err := p.check(); err != nil {
		return &OptionError{err}
	}
	return nil
}

func (p Party) check() error {
	t, err := p.terms()
	if err != nil {
		return err
	}
	if _, err := os.Stat(p.StateDir); os.IsNotExist(err) {
		p.StateDir = "" // a check makes none
	}
	c, err := t.configure(p)
	if err != nil {
		return err
	}
	if c.State != nil {
		c.State.Close()
	}
	if c.Refusal != nil {
		return c.Refusal
	}
	view := p.View
	view.Public = t.public
	if err := neighboursBounds(view, p.Protocol.Algorithm.Traits()); err != nil {
		return err
	}
	d, err := describe(t.algorithm, []dcop.View{view}, t.settings)
	if err == nil && d.Refusal != nil {
		err = fmt.Errorf("with no other party's constraints counted, %w", d.Refusal)
	}
	return err
}

// neighboursBounds finds the faults that this party's shared tables would cause at the owners of the levels where they end.
func neighboursBounds(view dcop.View, traits Traits) error {
	merged, err := costs.Merge(view)
	if err != nil {
		return err
	}
	view.Public.Levels = slices.Clone(view.Public.Levels)
	for i := range view.Public.Levels {
		view.Public.Levels[i].Owner = view.Party
	}
	if traits.Oblivious {
		view.Public.TablesPerLevel = len(merged)
	}
	_, _, err = costs.Normalize(view, merged)
	return err
}
