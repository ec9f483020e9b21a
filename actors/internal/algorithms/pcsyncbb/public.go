package pcsyncbb

import (
	"cmp"
	"errors"
	"fmt"
	"math/bits"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithm"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithms/bounds"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithms/pcsyncbb/search"
	"github.com/pcsyncbb/pcsyncbb/crypto/compare"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// roundEntries and paillierEntries are how many table entries Publish lets one round hold.
const (
	roundEntries    = 1 << 21
	paillierEntries = 1 << 12
)

// Publish implements algorithm.Algorithm. It narrows the width until every party's rounds fit.
func (Algorithm) Publish(views []dcop.View, s algorithm.Settings) (algorithm.Settings, error) {
	for i := range views {
		if err := takes(s, views[i]); err != nil {
			return s, err
		}
		if s.HideTopology {
			hideCounts(&views[i].Public)
		}
	}
	if err := publishPrivate(views); err != nil {
		return s, err
	}
	if _, err := comparatorFor(views[0].Public, s); err != nil {
		return s, err
	}
	private := privateEntries(views, s)
	for _, view := range views {
		if s.HideTopology {
			view.Tables = search.AllPairs(view.Public.Levels, view.Party, nil)
		}
		s.Width = min(s.Width, widthFor(s, search.NodeEntries(view, private)))
	}
	return s, nil
}

// PublicWidth is actors.Protocol.PublicWidth.
func PublicWidth(s algorithm.Settings, levels []dcop.Level) int {
	return min(cmp.Or(s.Width, defaultWidth), widthFor(s, max(1, countValues(levels))))
}

func countValues(levels []dcop.Level) (values int) {
	for _, level := range levels {
		values += level.Size
	}
	return values
}

// widthFor returns how many nodes of some entries each a round holds.
func widthFor(s algorithm.Settings, nodeEntries int) int {
	entries := roundEntries
	if s.Shares == algorithm.PaillierShares {
		entries = paillierEntries
	}
	return max(1, entries/nodeEntries)
}

// hideCounts coarsens the public values that would count constraints. ℓ stays as it was unless
// tuples are forbidden.
func hideCounts(public *dcop.Public) {
	public.Infinity = 1<<bits.Len64(uint64(public.Infinity)) - 1
	public.TablesPerLevel = len(public.Levels) - 1
}

// takes refuses a table that the settings cannot handle.
func takes(s algorithm.Settings, view dcop.View) error {
	for _, t := range view.Tables {
		if len(t.Scope) <= 2 {
			continue
		}
		wide := fmt.Sprintf("a constraint on %q has %d variables", view.Public.Levels[t.Scope[0]].Name, len(t.Scope))
		if s.HideTopology {
			return errors.New(wide + ", and the topology can be hidden only with at most 2; split the constraint, or do not hide it")
		}
		if s.Shares == algorithm.PaillierShares {
			return errors.New(wide + ", and Paillier shares take at most 2; use shares by oblivious transfer")
		}
	}
	return takesPrivate(s, view)
}

// comparatorFor returns the comparator's settings for a problem.
func comparatorFor(public dcop.Public, s algorithm.Settings) (compare.Config, error) {
	if s.HideTopology && countValues(public.Levels) > maxHiddenValues {
		return compare.Config{}, fmt.Errorf("the topology can be hidden only up to %d values over all variables; use fewer", maxHiddenValues)
	}
	bits, err := bounds.Bits(public)
	c := comparatorOf(len(public.Parties), bits, s)
	return c, cmp.Or(err, c.Validate())
}

func comparatorOf(parties, bits int, s algorithm.Settings) compare.Config {
	c := compare.Config{Parties: parties, Threshold: s.Threshold, Bits: bits}
	if s.Comparator == algorithm.SharedComparator {
		c.Method = compare.Shared
	} else if s.Circuit == algorithm.AdderCircuit {
		c.Method = compare.Adders
	}
	return c
}
