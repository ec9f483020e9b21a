package search

import (
	"slices"

	"github.com/pcsyncbb/pcsyncbb/crypto/lookup"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// chain is this party's part in turning one table into shares of one entry.
//
// The table's holder fixes its own indexes, and has what remains as its share. Each step then
// fixes the earliest remaining index: every party that has a share runs a lookup with that
// index's owner. A shared binary table has one step with one lookup: the paper's Algorithm 2.
type chain struct {
	steps []step

	// The rest is for the holder. With its own levels at their first values, what
	// remains of costs is at offsets.
	costs   []dcop.Cost
	own     []axis
	offsets []int
}

// axis is a level in a table's scope.
type axis struct{ level, stride int }

type step struct {
	level, rows int
	// chooser is set if this party owns the level. It then has a binding with each party that
	// has a share. Otherwise it has one with the owner, or none while it has no share itself.
	chooser  bool
	bindings []*binding
	// columns is the number of entries that remain after the step.
	columns int
}

// binding ties the values of a level's live nodes to one peer, table and step.
type binding struct {
	Need
	chooser *lookup.Chooser
	offerer *lookup.Offerer
	// encrypted stands in for both with Paillier shares, at the offerer.
	encrypted *lookup.EncryptedIndexes
}

// Need names a kind of random oblivious transfer.
type Need struct {
	Peer int
	// Size is d, the number of keys.
	Size int
	// Chooser is set if this party has c and K_c, and not set if it has all the keys.
	Chooser bool
}

func newChain(levels []dcop.Level, self int, t held) *chain {
	c := &chain{}
	if t.holder == self {
		c.hold(levels, t)
	}
	sharers := []int{t.holder}
	for _, l := range t.Scope {
		level := levels[l]
		if level.Owner == t.holder {
			continue
		}
		s := step{level: l, rows: level.Size, chooser: level.Owner == self}
		for _, sharer := range sharers {
			switch {
			case sharer == level.Owner:
			case s.chooser:
				s.bindings = append(s.bindings, &binding{Need: Need{Peer: sharer, Size: level.Size, Chooser: true}})
			case sharer == self:
				s.bindings = append(s.bindings, &binding{Need: Need{Peer: level.Owner, Size: level.Size}})
			}
		}
		if !slices.Contains(sharers, level.Owner) {
			sharers = append(sharers, level.Owner)
		}
		c.steps = append(c.steps, s)
	}
	for i, columns := len(c.steps)-1, 1; i >= 0; i-- {
		c.steps[i].columns = columns
		columns *= c.steps[i].rows
	}
	return c
}

// hold fills in the holder's part.
func (c *chain) hold(levels []dcop.Level, t held) {
	c.costs, c.offsets = t.Costs, []int{0}
	stride := len(t.Costs)
	for _, l := range t.Scope {
		if stride /= levels[l].Size; levels[l].Owner == t.holder {
			c.own = append(c.own, axis{level: l, stride: stride})
		} else {
			c.offsets = spread(c.offsets, levels[l].Size, stride)
		}
	}
}

// spread replaces each offset with size of them, stride apart.
func spread(offsets []int, size, stride int) []int {
	wider := make([]int, 0, len(offsets)*size)
	for _, offset := range offsets {
		for i := range size {
			wider = append(wider, offset+i*stride)
		}
	}
	return wider
}

// remaining returns, node by node, the table that is left once the holder has fixed
// its own indexes. The other parties get nil. values gives each node's value at an own level.
func (c *chain) remaining(nodes int, values func(level int) []int) []uint64 {
	if c.costs == nil {
		return nil
	}
	bases := make([]int, nodes)
	for _, a := range c.own {
		for i, value := range values(a.level) {
			bases[i] += value * a.stride
		}
	}
	tables := make([]uint64, 0, nodes*len(c.offsets))
	for _, base := range bases {
		for _, offset := range c.offsets {
			tables = append(tables, uint64(c.costs[base+offset]))
		}
	}
	return tables
}

// plan sorts a party's chains and bindings by level. Both parties of a pair list the
// tables that they share in the same order, so their messages need no names.
type plan struct {
	// chains holds, by level, those of the tables that end there.
	chains [][]*chain
	// bindings holds, by level, those that are made when nodes survive there.
	bindings [][]*binding
	// early holds, by level, those that are made for every node of a round, before it is compared.
	// They serve the private tables that end there and that another party than the level's owner holds.
	early [][]*binding
}

func newPlan(levels []dcop.Level, self int, tables []held) plan {
	p := plan{chains: make([][]*chain, len(levels)), bindings: make([][]*binding, len(levels)), early: make([][]*binding, len(levels))}
	for _, t := range tables {
		c, end := newChain(levels, self, t), t.Scope[len(t.Scope)-1]
		p.chains[end] = append(p.chains[end], c)
		for _, s := range c.steps {
			if s.level == end {
				p.early[end] = append(p.early[end], s.bindings...)
			} else {
				p.bindings[s.level] = append(p.bindings[s.level], s.bindings...)
			}
		}
	}
	return p
}

// NodeEntries is the most table entries that a party sends or orders for one node of the search.
// A round's memory grows with this number times its width. private has, by level, what private tables add.
func NodeEntries(view dcop.View, private []int) int {
	levels := view.Public.Levels
	entries := make([]int, len(levels))
	for l, level := range levels {
		entries[l] = level.Size + private[l]
	}
	for _, t := range view.Tables {
		end := t.Scope[len(t.Scope)-1]
		entries[end] += len(t.Costs) / levels[end].Size
	}
	return slices.Max(entries)
}
