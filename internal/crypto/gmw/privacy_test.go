package gmw

import (
	"slices"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/crypto/link"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/linktest"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/secret"
)

// wantFresh runs n parties in two worlds, twice over in each. What seen returns at the parties outside the
// coalition, and what they send in some phases, must differ between the worlds by fresh words.
func wantFresh(t *testing.T, n, threshold int, c linktest.Coalition, what string, seen func(*Bits) ([]byte, error), phases ...link.Phase) {
	t.Helper()
	views := [2][][]byte{make([][]byte, n), make([][]byte, n)}
	for world := range byte(2) {
		if err := linktest.Run(n, 1, func(p linktest.Party) error {
			tap, view := linktest.NewTap(p.Link), &views[world][p.Self]
			b := newBits(threshold, tap, c.Keys(world, p.Self, n), c.Random(world, p.Self))
			for range 2 {
				data, err := seen(b)
				if *view = append(*view, data...); err != nil {
					return err
				}
			}
			for _, phase := range phases {
				*view = append(*view, tap.Sent[phase]...)
			}
			return nil
		}); err != nil {
			t.Fatal(err)
		}
	}
	words, checked := linktest.Words{}, false
	for party := range n {
		if c.Has(party) || len(views[0][party]) == 0 {
			continue
		}
		if checked = true; !words.Fresh(linktest.Difference(views[0][party], views[1][party])) {
			t.Fatalf("leak: %s of party %d lack fresh randomness that parties %v do not know", what, party, c)
		}
	}
	if !checked {
		t.Fatalf("%s were not seen", what)
	}
}

func zeros(lanes int) secret.Bits { return secret.FromShare(make([]byte, lanes)) }

// The shares are the same in both worlds and both layers, so only the OTs can set the messages apart.
func TestPrivacyProducts(t *testing.T) {
	for _, c := range slices.Concat(linktest.Coalitions(2, 1), linktest.Coalitions(3, 2)) {
		wantFresh(t, len(c)+1, len(c), c, "the factors", func(b *Bits) ([]byte, error) {
			return nil, b.Multiply([]secret.Gate{{Out: zeros(128), A: zeros(128), B: zeros(128)}, {Out: zeros(320), A: zeros(64), B: zeros(64 * 320)}}, 448)
		}, link.ProductPart, link.Deal)
	}
}

// Parties 0 to 2 compute, and the guest gives its masked input to party 0.
func TestPrivacyInputs(t *testing.T) {
	for _, c := range []linktest.Coalition{{0, 1}, {0, 2}} {
		wantFresh(t, 4, 2, c, "the inputs", func(b *Bits) (_ []byte, err error) {
			if b.self == 3 {
				_, err = b.Input(make([]byte, 128), nil)
			} else {
				_, err = b.Input(nil, []int{0, 0, 0, 128})
			}
			return nil, err
		}, link.Deal)
	}
}

// A guest and all but two computing parties must learn only the sum of those two shares.
func TestPrivacyOpenings(t *testing.T) {
	for _, others := range linktest.Coalitions(4, 2) {
		first := slices.IndexFunc([]int{0, 1, 2, 3}, func(party int) bool { return !others.Has(party) })
		wantFresh(t, 5, 3, append(others, 4), "the opened shares", func(b *Bits) ([]byte, error) {
			if b.self == 4 {
				return b.Open(128, nil)
			}
			tap := b.link.(*linktest.Tap)
			clear(tap.Sent)
			if _, err := b.Open(0, []secret.Bits{4: zeros(128)}); err != nil || b.self != first {
				return nil, err
			}
			return tap.Sent[link.Open], nil
		})
	}
}

func TestPrivacyRandomBits(t *testing.T) {
	for _, c := range linktest.Coalitions(3, 2) {
		wantFresh(t, 3, 2, c, "the random bits", func(b *Bits) ([]byte, error) {
			share, err := b.Random(128)
			return appendPacked(nil, share), err
		})
	}
}
