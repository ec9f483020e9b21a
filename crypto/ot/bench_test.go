package ot

import (
	"fmt"
	"testing"
)

func BenchmarkBase(b *testing.B) {
	random := source(0)
	r, offer, err := NewReceiver(random)
	must(b, err)
	_, answer, err := NewSender(random, offer)
	must(b, err)
	b.Run("NewSender", func(b *testing.B) {
		for b.Loop() {
			_, _, err := NewSender(random, offer)
			must(b, err)
		}
	})
	b.Run("Accept", func(b *testing.B) {
		for b.Loop() {
			fresh := *r
			must(b, fresh.Accept(answer))
		}
	})
	b.Run("pair", func(b *testing.B) {
		for b.Loop() {
			r, s := newPair(b, random)
			transfer(b, r, s, 2, 1)
		}
	})
}

func BenchmarkExtend(b *testing.B) {
	r, s := newPair(b, source(0))
	transfer(b, r, s, 2, 1)
	for _, shape := range [][2]int{{2, 4096}, {10, 16}, {10, 4096}, {100, 1024}} {
		d, count := shape[0], shape[1]
		_, matrix := r.Extend(d, count)
		run := func(side string, extend func()) {
			b.Run(fmt.Sprintf("%s/d=%d/count=%d", side, d, count), func(b *testing.B) {
				for b.Loop() {
					extend()
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*count), "ns/OT")
			})
		}
		run("receiver", func() { r.Extend(d, count) })
		run("sender", func() { _, _ = s.Extend(d, count, matrix) })
	}
}
