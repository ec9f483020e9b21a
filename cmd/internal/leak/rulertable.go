package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/twin"
)

// run solves a problem, and returns the tree as far as the reader was shown it.
type run func(p *dcop.Problem, seed uint64) (twin.Transcript, error)

// simulated runs the twin with the default settings, and keeps only the bits.
func simulated(p *dcop.Problem, seed uint64) (twin.Transcript, error) {
	views, err := p.Views(nil)
	if err != nil {
		return twin.Transcript{}, err
	}
	t, err := twin.Search(views, twin.Settings{Width: defaults.width, LocalBounds: defaults.localBounds}, prg.NewKey([prg.SeedSize]byte{}).Stream(seed))
	if err != nil {
		return twin.Transcript{}, err
	}
	return twin.Replay(views[reader].Public, defaults.width, func(_, count int) (bits []bool) {
		bits, t.Bits = t.Bits[:count], t.Bits[count:]
		return bits
	}), nil
}

// tally counts the entries of some tables, those that were read, and those of them that were wrong.
type tally struct{ entries, read, wrong int }

// measure reads the tables of some seeds.
func (r ruler) measure(solve run, first uint64, problems int) (total tally, err error) {
	for i := range uint64(problems) {
		p, err := r.problem(first + i)
		if err != nil {
			return total, err
		}
		t, err := solve(p, first+i)
		if err != nil {
			return total, err
		}
		rows := make([][]dcop.Cost, side)
		for at, entry := range r.read(t) {
			row := t.Tree.Nodes[at].Parent - 1
			rows[row] = append(rows[row], entry)
			total.read++
		}
		table := p.Constraints[0].Costs
		total.entries += len(table)
		total.wrong += misses(rows, slices.Collect(slices.Chunk(table, side)), slices.Min(table))
	}
	return total, nil
}

// misses counts the readings that are not in the table, under the best pairing of rows.
// Nobody but its owner knows which value a node of a real run stands for.
func misses(read, table [][]dcop.Cost, least dcop.Cost) int {
	if len(read) == 0 {
		return 0
	}
	counts := make([]int, len(table))
	for i, row := range table {
		left := slices.Clone(row)
		for _, entry := range read[0] {
			if at := slices.Index(left, least+entry); at >= 0 {
				left = slices.Delete(left, at, at+1)
			} else {
				counts[i]++
			}
		}
		counts[i] += misses(read[1:], slices.Concat(table[:i], table[i+1:]), least)
	}
	return slices.Min(counts)
}

// rulerTable measures each ruler in each kind of run. Another algorithm is one more row.
func rulerTable(seed uint64) (string, error) {
	const problems = 10
	var table strings.Builder
	table.WriteString("| Run | The party owns | Entries | Read exactly | Of those, wrong |\n|---|---|---|---|---|\n")
	for _, row := range []struct {
		name  string
		solve run
	}{
		{"Twin, defaults", simulated},
		{"Real, defaults", live(actors.Protocol{})},
		{"Real, `--hide-topology`", live(actors.Protocol{HideTopology: true})},
		{"Real, `--width 1 --bounds none`", live(actors.Protocol{Width: 1, Bounds: actors.NoBounds})},
		{"Real, `--algorithm elimination`", live(actors.Protocol{Algorithm: actors.Elimination})},
	} {
		for _, r := range rulers {
			t, err := r.measure(row.solve, seed, problems)
			if err != nil {
				return "", err
			}
			fmt.Fprintf(&table, "| %s | %s | %d | %d | %d |\n", row.name, r.name, t.entries, t.read, t.wrong)
		}
	}
	return table.String(), nil
}
