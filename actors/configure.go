package actors

import (
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithm"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/costs"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/crosscheck"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/party"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/state"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

const maxLatency = 10 * time.Second

// terms is what all parties of a run work out alike, from the public values and the settings.
type terms struct {
	public      dcop.Public
	algorithm   algorithm.Algorithm
	settings    algorithm.Settings
	description algorithm.Description
	digest      []byte
}

// configure checks a party and prepares its run. The caller must close the State, if there is one.
func (p Party) configure() (party.Config, error) {
	t, err := p.terms()
	if err != nil {
		return party.Config{}, err
	}
	return t.configure(p)
}

// terms checks the party's view and settings.
func (p Party) terms() (t terms, err error) {
	view, err := complete(p.View)
	if err != nil {
		return t, err
	}
	t.public = view.Public
	t.public.Parties = slices.Clone(t.public.Parties)
	if t.algorithm, t.settings, err = p.Protocol.resolve(len(t.public.Parties)); err != nil {
		return t, err
	}
	if err := checkStateDir(p); err != nil {
		return t, err
	}
	t.digest = settingsDigest(t.public, protocolOf(t.settings))
	t.description, err = t.algorithm.Describe(t.public, nil, t.settings)
	return t, err
}

// configure is Party.configure for a party with a valid view and these terms.
func (t terms) configure(p Party) (party.Config, error) {
	view := p.View
	view.Public = t.public
	tables, err := costs.Merge(view)
	if err != nil {
		return party.Config{}, err
	}
	private, err := costs.MergePrivate(view)
	if err != nil {
		return party.Config{}, err
	}
	c, err := newConfig(view.Public.Parties, view.Party, t.settings, p.Latency)
	if err != nil {
		return c, err
	}
	c.Settings = fmt.Appendf(nil, "%s%t%t", t.digest, p.StateDir != "", p.Unchecked)
	c.Threshold, c.Bits = t.description.Threshold, t.description.Bits
	if !p.Unchecked {
		c.Facts = crosscheck.New(view, tables)
	} else if p.StateDir == "" {
		c.Hubs = t.description.Hubs
	}
	c.Program, c.Refusal = t.algorithm.Program(algorithm.Input{View: view, Merged: tables, Private: private, Settings: t.settings, Description: t.description})
	problem := sha256.Sum256(fmt.Appendf(nil, "%x %d %x", t.digest, view.Party, tablesDigest(tables)))
	if len(private) > 0 {
		problem = sha256.Sum256(fmt.Appendf(nil, "%x private %x", problem, tablesDigest(private)))
	}
	if c.Problem = problem[:]; p.StateDir == "" {
		return c, nil
	}
	c.State, err = state.Open(p.StateDir, c.Problem)
	return c, err
}

// checkStateDir refuses one that the party's algorithm would not use.
func checkStateDir(p Party) error {
	if a := p.Protocol.Algorithm; p.StateDir != "" && !a.Traits().Resumes {
		return fmt.Errorf("algorithm %s keeps no checkpoints; leave out the state directory, or use %s", a, algorithms[0].name)
	}
	return nil
}

// complete fills in the public values that follow from LevelSpan, and checks the view.
func complete(view dcop.View) (dcop.View, error) {
	public := &view.Public
	if levels := dcop.Cost(len(public.Levels)); public.LevelSpan > 0 && levels > 0 {
		if public.LevelSpan > (1<<62)/levels {
			return view, errors.New("the bound on each level's costs, times the levels, is over 2^62; use smaller costs or fewer decimals")
		}
		parties := dcop.Cost(max(1, len(public.Parties)))
		if public.PrivateSpan > (1<<62-levels*public.LevelSpan)/parties {
			return view, errors.New("the bound on each party's private costs, times the parties, takes the total over 2^62; use smaller costs or fewer decimals")
		}
		public.Infinity = levels*public.LevelSpan + parties*max(0, public.PrivateSpan) + 1
		if public.TablesPerLevel == 0 {
			public.TablesPerLevel = len(public.Levels) - 1
		}
	}
	if public.Infinity == 0 {
		return view, errors.New("the view has no bound on costs; set Public.LevelSpan")
	}
	return view, view.Validate()
}

// newConfig returns what a run and a benchmark have in common.
func newConfig(names []string, self int, s algorithm.Settings, latency time.Duration) (party.Config, error) {
	if latency < 0 || latency > maxLatency {
		return party.Config{}, fmt.Errorf("latency %s is out of range; use 0 to %s", latency, maxLatency)
	}
	return party.Config{Names: names, Self: self, Algorithm: s.Algorithm, Simulate: s.Simulate, Latency: latency, Random: rand.Reader}, nil
}
