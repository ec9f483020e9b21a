package bucket

import (
	"fmt"
	"slices"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/linktest"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/number"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/secret"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/shamir"
	"github.com/pcsyncbb/pcsyncbb/internal/usage"
)

// BenchmarkSolve reports the CPU time of all parties for each entry of a clique's first bucket, masks included.
func BenchmarkSolve(b *testing.B) {
	for _, c := range []struct{ values, variables int }{{3, 13}, {8, 7}, {10, 6}, {3, 5}} {
		for _, t := range []int{3, 9} {
			b.Run(fmt.Sprintf("values=%d/variables=%d/t=%d", c.values, c.variables, t), func(b *testing.B) {
				var work secret.Work
				start, err := usage.CPU()
				if err != nil {
					b.Fatal(err)
				}
				for b.Loop() {
					if err := linktest.Run(2*t+1, 1, func(p linktest.Party) error {
						done, err := secret.Run(stocked(p, t), nil, func(e *secret.Engine) { solveClique(e, c.values, c.variables) })
						if p.Self == 0 {
							work = done
						}
						return err
					}); err != nil {
						b.Fatal(err)
					}
				}
				end, _ := usage.CPU() // it has just worked
				ns := float64(end-start) / float64(b.N)
				entries := float64(Entries(slices.Repeat([]Axis{{Size: c.values}}, c.variables)))
				b.ReportMetric(ns/entries, "cpu-ns/entry")
				b.ReportMetric(float64(work.Gates)/entries, "gates/entry")
				b.ReportMetric(float64(work.Layers), "layers")
			})
		}
	}
}

// solveClique takes tables of zeros, since the work does not depend on the costs.
func solveClique(e *secret.Engine, values, variables int) {
	var tables []Table
	choices := make([]Choice, variables)
	for j, ranking := range number.Rankings(e, slices.Repeat([]int{values}, variables)) {
		choices[j].Ranking = ranking
		for i := range j {
			bound := InGroup(1<<62, len(tables), func(int) uint64 { return 100 })
			tables = append(tables, Table{Axes: []Axis{{i, values}, {j, values}}, Cost: number.Zeros(e, values*values, bound.Width()), Bound: bound})
		}
	}
	Solve(e, tables, choices)
}

// stocked makes the masks of several layers at once, and drops those that are left over.
func stocked(p linktest.Party, t int) *shamir.Bits {
	key, _ := prg.ReadKey(p.Random) // ChaCha8 never fails
	maker := shamir.NewMasks(t, p.Link, p.Keys, key.Stream(0))
	var made, stock []byte
	return shamir.NewBits(t, p.Link, p.Keys, key.Stream(1), func(count int) (masks []byte, err error) {
		if len(stock) < count {
			if made, err = maker.Make(made, count*(1+min(16, (t+1)<<12/count))); err != nil {
				return nil, err
			}
			stock = made
		}
		masks, stock = stock[:count], stock[count:]
		return masks, nil
	})
}
