// Package crosscheck says what two parties compare before a run, and what a difference means.
// The comparing is done by package equality, so the inputs here never leave the party.
package crosscheck

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/equality"
)

// Facts are one party's side of the checks with all others.
type Facts struct {
	view dcop.View
	// shared holds, by party, the tables whose scope includes it, in the order of their scopes.
	shared map[int][]table
	// owned holds, by party, its levels, and most is the longest of those lists.
	owned [][]int
	most  int
}

type table struct {
	scope  []int
	digest [sha256.Size]byte
}

// New takes a view and its tables, one for each scope and sorted by scope.
func New(view dcop.View, merged []dcop.Table) *Facts {
	f := &Facts{view: view, shared: map[int][]table{}, owned: make([][]int, len(view.Public.Parties))}
	for l, level := range view.Public.Levels {
		f.owned[level.Owner] = append(f.owned[level.Owner], l)
		f.most = max(f.most, len(f.owned[level.Owner]))
	}
	for _, t := range merged {
		var owners []int
		for _, level := range t.Scope {
			owners = append(owners, view.Public.Levels[level].Owner)
		}
		slices.Sort(owners)
		digest := Digest(t)
		for _, owner := range slices.Compact(owners) {
			f.shared[owner] = append(f.shared[owner], table{t.Scope, digest})
		}
	}
	return f
}

// Digest covers a table. Checkpoints depend on it, so it must never change.
func Digest(t dcop.Table) [sha256.Size]byte {
	text := fmt.Append(nil, t.Scope)
	for _, cost := range t.Costs {
		text = binary.LittleEndian.AppendUint64(text, uint64(cost))
	}
	return sha256.Sum256(text)
}

// Named reports whether this party has names for values. If none has, no pair compares any.
func (f *Facts) Named() bool { return len(f.view.ValueNames) > 0 }

// Inputs returns what to compare with a peer, neighbour or not. The first place covers all the
// tables that they share. If named, two places follow for each of levels(peer): its names sorted,
// and in order.
func (f *Facts) Inputs(peer int, named bool) []equality.Input {
	all := []byte("tables")
	for _, t := range f.shared[peer] {
		all = append(all, t.digest[:]...)
	}
	inputs := []equality.Input{{Value: all}}
	if !named {
		return inputs
	}
	for _, level := range f.levels(peer) {
		var sorted, ordered equality.Input
		if names := f.view.ValueNames[level]; names != nil {
			sorted.Value, ordered.Value = fmt.Appendf(nil, "%q", slices.Sorted(slices.Values(names))), fmt.Appendf(nil, "%q", names)
			// That this party has names for another's variable is for the owner to know only if they share a table on it.
			sorted.Silent = f.view.Public.Levels[level].Owner == peer &&
				!slices.ContainsFunc(f.shared[peer], func(t table) bool { return slices.Contains(t.scope, level) })
			ordered.Silent = sorted.Silent
		}
		inputs = append(inputs, sorted, ordered)
	}
	return inputs
}

// levels lists those of a pair, padded with -1 to the same length for every pair.
func (f *Facts) levels(peer int) []int {
	levels := slices.Concat(f.owned[min(f.view.Party, peer)], f.owned[max(f.view.Party, peer)])
	return append(levels, slices.Repeat([]int{-1}, 2*f.most-len(levels))...)
}

// Judge takes the result at each place of Inputs. The error names a variable whose values are in another order.
func (f *Facts) Judge(peer int, equal []bool) (sameTables bool, err error) {
	for i, level := range f.levels(peer)[:len(equal)/2] {
		if level >= 0 && equal[1+2*i] && !equal[2+2*i] {
			return equal[0], fmt.Errorf("this party and %q list the values of variable %q in different orders; "+
				"use one order, or list the variable's values in the manifest", f.view.Public.Parties[peer], f.view.Public.Levels[level].Name)
		}
	}
	return equal[0], nil
}

// Scopes lists those of the tables that a peer should have too.
func (f *Facts) Scopes(peer int) (scopes [][]int) {
	for _, t := range f.shared[peer] {
		scopes = append(scopes, t.scope)
	}
	return scopes
}

// TableInputs has a place for each of Scopes.
func (f *Facts) TableInputs(peer int) (inputs []equality.Input) {
	for _, t := range f.shared[peer] {
		inputs = append(inputs, equality.Input{Value: t.digest[:]})
	}
	return inputs
}

// Lacking names a scope that only one of the pair has. It is nil if theirs equals Scopes.
func (f *Facts) Lacking(peer int, theirs [][]int) error {
	own := f.Scopes(peer)
	for i := range max(len(own), len(theirs)) {
		switch {
		case i == len(theirs) || i < len(own) && slices.Compare(own[i], theirs[i]) < 0:
			return f.Differ(peer, own[i], "only this party has one")
		case i == len(own) || !slices.Equal(own[i], theirs[i]):
			return f.Differ(peer, theirs[i], "only that party has one")
		}
	}
	return nil
}

// Differ says how the pair differs on a scope.
func (f *Facts) Differ(peer int, scope []int, how string) error {
	var names []string
	for _, level := range scope {
		names = append(names, strconv.Quote(f.view.Public.Levels[level].Name))
	}
	return fmt.Errorf("this party and %q differ on the constraints over %s: %s; compare those with that party",
		f.view.Public.Parties[peer], strings.Join(names, ", "), how)
}

// Levels is the number of levels.
func (f *Facts) Levels() int { return len(f.view.Public.Levels) }
