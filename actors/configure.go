package actors

import (
	"cmp"
	"crypto/rand"
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/crosscheck"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/party"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/search"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/state"
	"github.com/pcsyncbb/pcsyncbb/crypto/compare"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

const (
	defaultWidth = 1024
	maxLatency   = 10 * time.Second
	maxWidth     = 1 << 16
	// maxParties keeps the messages between all pairs within reason.
	maxParties = 1000
	// maxDomain is the most values that one oblivious transfer chooses from.
	maxDomain = 1 << 16
	// maxHiddenValues bounds the tables of zeros that hide the topology.
	maxHiddenValues = 1 << 12
)

// resolve checks the settings and fills in the defaults.
func (p Protocol) resolve(parties int) (Protocol, error) {
	if err := choose("algorithm", &p.Algorithm, PCSyncBB, PSyncBB, SyncBB); err != nil {
		return p, err
	}
	if p.Algorithm != PCSyncBB {
		return p.resolveBaseline(parties)
	}
	if p.Threshold == 0 {
		p.Threshold = compare.MaxThreshold(parties)
	}
	if p.Width == 0 {
		p.Width = defaultWidth
	}
	if err := cmp.Or(
		choose("bounds", &p.Bounds, LocalBounds, NoBounds),
		choose("comparator", &p.Comparator, GarbledComparator, SharedComparator),
		choose("circuit", &p.Circuit, MaskedCircuit, AdderCircuit),
		choose("shares", &p.Shares, TransferShares, PaillierShares),
	); err != nil {
		return p, err
	}
	switch {
	case parties > maxParties:
		return p, fmt.Errorf("%d parties are over the limit of %d; use fewer", parties, maxParties)
	case p.Width < 1 || p.Width > maxWidth:
		return p, fmt.Errorf("width %d is out of range; use 1 to %d", p.Width, maxWidth)
	case p.Beam < 0 || p.Beam > maxWidth:
		return p, fmt.Errorf("beam %d is out of range; use 0 to %d", p.Beam, maxWidth)
	case p.Comparator == SharedComparator && p.Circuit == AdderCircuit:
		return p, errors.New("the shared comparator garbles no circuit; leave out the adders, or use the garbled comparator")
	}
	return p, compare.Config{Parties: parties, Threshold: p.Threshold, Bits: 2}.Validate()
}

// choose checks a setting against its choices, of which the first is the default.
func choose[T ~string](name string, setting *T, choices ...T) error {
	if *setting = cmp.Or(*setting, choices[0]); !slices.Contains(choices, *setting) {
		return fmt.Errorf("%s %q is unknown; use one of %q", name, *setting, choices)
	}
	return nil
}

// comparator returns the comparator's settings for a problem, given resolved settings.
func (p Protocol) comparator(public dcop.Public) (compare.Config, error) {
	values := 0
	for _, level := range public.Levels {
		if values += level.Size; p.HideTopology && values > maxHiddenValues {
			return compare.Config{}, fmt.Errorf("the topology can be hidden only up to %d values over all variables; use fewer", maxHiddenValues)
		}
		if level.Size > maxDomain {
			return compare.Config{}, fmt.Errorf("variable %q has %d values, over the limit of %d", level.Name, level.Size, maxDomain)
		}
	}
	bits, err := search.Bits(public)
	c := compare.Config{Parties: len(public.Parties), Threshold: max(1, p.Threshold), Bits: bits}
	if p.Comparator == SharedComparator {
		c.Method = compare.Shared
	} else if p.Circuit == AdderCircuit {
		c.Method = compare.Adders
	}
	return c, cmp.Or(err, c.Validate())
}

// takes refuses a table that the settings cannot handle.
func (p Protocol) takes(view dcop.View) error {
	for _, t := range view.Tables {
		if len(t.Scope) <= 2 {
			continue
		}
		wide := fmt.Sprintf("a constraint on %q has %d variables", view.Public.Levels[t.Scope[0]].Name, len(t.Scope))
		if p.HideTopology {
			return errors.New(wide + ", and the topology can be hidden only with at most 2; split the constraint, or do not hide it")
		}
		if p.Shares == PaillierShares {
			return errors.New(wide + ", and Paillier shares take at most 2; use shares by oblivious transfer")
		}
	}
	return nil
}

// configure checks a party and prepares its search. The caller must close the State, if there is one.
func (p Party) configure() (party.Config, error) {
	view, err := complete(p.View)
	if err != nil {
		return party.Config{}, err
	}
	protocol, err := p.Protocol.resolve(len(view.Public.Parties))
	if err != nil {
		return party.Config{}, err
	}
	comparator, err := protocol.comparator(view.Public)
	if err != nil {
		return party.Config{}, err
	}
	tables, err := search.Merge(view)
	if err != nil {
		return party.Config{}, err
	}
	settings := settingsDigest(view.Public, protocol)
	c, err := newConfig(view.Public.Parties, view.Party, comparator, p.Latency)
	if err != nil {
		return c, err
	}
	if c.Settings = fmt.Appendf(nil, "%s%t%t", settings, p.StateDir != "", p.Unchecked); !p.Unchecked {
		c.Facts = crosscheck.New(view, tables)
	}
	c.Simulate, c.Paillier = protocol.Simulate, protocol.Shares == PaillierShares
	if protocol.Algorithm != PCSyncBB {
		return p.withBaseline(c, view, protocol)
	}
	// The other parties wait for this one, so costs that break the public bounds end the run for all.
	costs, err := search.Prepare(view, protocol.Bounds == LocalBounds)
	if c.Refusal = cmp.Or(err, protocol.takes(view)); c.Refusal == nil {
		s := search.Settings{Bits: comparator.Bits, Width: protocol.Width, Beam: protocol.Beam, AllPairs: protocol.HideTopology, Paillier: c.Paillier}
		if protocol.RevealTotal {
			s.Original = tables
		}
		c.Program = search.New(view, costs, s)
	}
	problem := sha256.Sum256(fmt.Appendf(nil, "%x %d %x", settings, view.Party, tablesDigest(tables)))
	if c.Problem = problem[:]; p.StateDir == "" {
		return c, nil
	}
	c.State, err = state.Open(p.StateDir, c.Problem)
	return c, err
}

// complete fills in the public values that follow from LevelSpan, and checks the view.
func complete(view dcop.View) (dcop.View, error) {
	public := &view.Public
	if levels := dcop.Cost(len(public.Levels)); public.LevelSpan > 0 && levels > 0 {
		if public.LevelSpan > (1<<62)/levels {
			return view, errors.New("the bound on each level's costs, times the levels, is over 2^62; use smaller costs or fewer decimals")
		}
		public.Infinity = levels*public.LevelSpan + 1
		if public.TablesPerLevel == 0 {
			public.TablesPerLevel = len(public.Levels) - 1
		}
	}
	if public.Infinity == 0 {
		return view, errors.New("the view has no bound on costs; set Public.LevelSpan")
	}
	return view, view.Validate()
}

// newConfig returns the settings that a search and a benchmark have in common.
func newConfig(names []string, self int, comparator compare.Config, latency time.Duration) (party.Config, error) {
	if latency < 0 || latency > maxLatency {
		return party.Config{}, fmt.Errorf("latency %s is out of range; use 0 to %s", latency, maxLatency)
	}
	c := party.Config{Names: slices.Clone(names), Self: self, Comparator: comparator, Latency: latency, Random: rand.Reader}
	return c, comparator.Validate()
}
