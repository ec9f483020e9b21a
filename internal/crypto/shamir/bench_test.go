//go:build unix

package shamir

import (
	"fmt"
	"syscall"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/linktest"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/secret"
)

// BenchmarkAnd reports the CPU time of one AND, summed over all parties, with the masks that it needs.
func BenchmarkAnd(b *testing.B) {
	for _, c := range []struct {
		parties, lanes int
		limit          float64 // in ns, or 0 for none
	}{
		{3, 1 << 15, 12}, {7, 1 << 15, 22.5}, {13, 1 << 15, 36}, {19, 1 << 15, 54}, {25, 1 << 15, 0},
		{51, 1 << 15, 270}, {99, 1 << 15, 1350}, {119, 1 << 15, 0}, {119, 1 << 12, 0}, {7, 1 << 12, 0}, {7, 32, 0},
	} {
		b.Run(fmt.Sprintf("parties=%d/lanes=%d", c.parties, c.lanes), func(b *testing.B) {
			t, layers := c.parties/2, min(1<<14, 1<<29/c.parties/c.lanes)
			start := cpuNanoseconds(b)
			for b.Loop() {
				if err := linktest.Run(c.parties, 1, func(p linktest.Party) error {
					_, err := secret.Run(stocked(p, t, c.lanes*((t+1)<<12/c.lanes+1)), nil, func(e *secret.Engine) {
						g := secret.Gate{Out: e.Zeros(c.lanes), A: e.Zeros(c.lanes), B: e.Zeros(c.lanes)}
						for range layers {
							e.Layer(g)
						}
					})
					return err
				}); err != nil {
					b.Fatal(err)
				}
			}
			ns := float64(cpuNanoseconds(b)-start) / float64(b.N*layers*c.lanes)
			if b.ReportMetric(ns, "cpu-ns/AND"); c.limit > 0 && ns > c.limit {
				b.Errorf("an AND takes %.1f ns; the limit is %.1f", ns, c.limit)
			}
		})
	}
}

func cpuNanoseconds(b *testing.B) int64 {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		b.Fatal(err)
	}
	return usage.Utime.Nano() + usage.Stime.Nano()
}

// stocked makes its masks in batches, which must be whole layers.
func stocked(p linktest.Party, t, batch int) *Bits {
	key, _ := prg.ReadKey(p.Random) // ChaCha8 never fails
	maker := NewMasks(t, p.Link, p.Keys, key.Stream(0))
	var made, stock []byte
	return NewBits(t, p.Link, p.Keys, key.Stream(1), func(count int) (masks []byte, err error) {
		if len(stock) == 0 {
			if made, err = maker.Make(made, batch); err != nil {
				return nil, err
			}
			stock = made
		}
		masks, stock = stock[:count], stock[count:]
		return masks, nil
	})
}
