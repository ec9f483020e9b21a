package pairwise

import (
	"fmt"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
)

// Two names with one stream put the same mask on two messages, and their difference is then bare.
func TestPrivacyStreams(t *testing.T) {
	keys := New(0, []*prg.Key{nil, prg.NewKey([prg.SeedSize]byte{1}), prg.NewKey([prg.SeedSize]byte{2})})
	numbers := []uint64{0}
	for bit := range 56 {
		numbers = append(numbers, 1<<bit)
	}
	names := map[[16]byte]string{}
	for peer := 1; peer <= 2; peer++ {
		for i, purpose := range []Purpose{ZeroRows, ZeroMasked, ZeroSum, ZeroOffline, ZeroOnline, DealOffline} {
			for _, number := range numbers {
				for way, stream := range []*prg.Stream{keys.To(peer, purpose, number), keys.From(peer, purpose, number)} {
					name := fmt.Sprintf("purpose %d, number %d %s party %d", i+1, number, [...]string{"to", "from"}[way], peer)
					var block [16]byte
					if stream.Fill(block[:]); names[block] != "" {
						t.Fatalf("leak: one stream masks both %s and %s", names[block], name)
					}
					names[block] = name
				}
			}
		}
	}
}
