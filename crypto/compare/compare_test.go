package compare

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/crypto/link"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/linktest"
)

// cases returns random shares, by party, of cost - bound at the edges and in between.
func cases(c Config, random *rand.Rand) (shares [][]uint64, below []bool) {
	infinity := uint64(1)<<(c.Bits-1) - 1
	values := []uint64{0, 1, infinity - 1, infinity, infinity / 2, infinity/2 + 1, random.Uint64N(infinity), random.Uint64N(infinity)}
	shares = make([][]uint64, c.Parties)
	for _, cost := range values {
		for _, bound := range values {
			rest := cost - bound
			for party := 1; party < c.Parties; party++ {
				share := random.Uint64()
				shares[party], rest = append(shares[party], share), rest-share
			}
			shares[0], below = append(shares[0], rest), append(below, cost < bound)
		}
	}
	return shares, below
}

func TestEqualsPlainComparison(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	configs := []Config{{51, 25, 9, Masked}, {51, 25, 9, Shared}}
	for _, m := range []Method{Masked, Adders, Shared} {
		configs = append(configs, Config{3, 1, 2, m}, Config{3, 1, 3, m}, Config{3, 1, 64, m}, Config{4, 1, 63, m}, Config{25, 12, 5, m})
		for n := 3; n <= 19; n++ {
			configs = append(configs, Config{n, MaxThreshold(n), 8 + n/2, m}, Config{n, 1 + random.IntN(MaxThreshold(n)), 3 + random.IntN(30), m})
		}
	}
	for _, c := range configs {
		shares, want := cases(c, random)
		to := random.IntN(c.Parties)
		err := linktest.Run(c.Parties, byte(c.Bits), func(lp linktest.Party) error {
			p := NewParty(c, lp.Keys)
			first, err := p.Prepare(lp.Link, lp.Random, 1, 25)
			if err != nil {
				return err
			}
			second, err := p.Prepare(lp.Link, lp.Random, 2, 41)
			if err != nil {
				return err
			}
			// The second call begins inside one batch and ends inside the next.
			got, err := p.Compare(lp.Link, []Lot{first.Take(1)}, shares[lp.Self][:1], to)
			if err != nil {
				return err
			}
			more, err := p.Compare(lp.Link, []Lot{first.Take(24), second.Take(39)}, shares[lp.Self][1:], to)
			if got = append(got, more...); err == nil && (lp.Self == to) != slices.Equal(got, want) {
				return fmt.Errorf("got %v; party %d alone should get %v", got, to, want)
			}
			return err
		})
		if err != nil {
			t.Errorf("%+v: %v", c, err)
		}
	}
}

func TestMaterialIsRefusedTheSecondTime(t *testing.T) {
	err := linktest.Run(3, 0, func(lp linktest.Party) error {
		p := NewParty(Config{3, 1, 8, Masked}, lp.Keys)
		m, err := p.Prepare(lp.Link, lp.Random, 1, 4)
		if err != nil {
			return err
		}
		lots := []Lot{m.Take(1)}
		if _, err := p.Compare(lp.Link, lots, []uint64{1}, 0); err != nil {
			return err
		}
		_, err = p.Compare(lp.Link, lots, []uint64{1}, 0)
		return err
	})
	if err == nil || !strings.Contains(err.Error(), "twice") {
		t.Fatalf("got %v, want a refusal", err)
	}
}

// spoiler flips a bit of the first input key that its party sends.
type spoiler struct{ link.Link }

func (s spoiler) Send(to int, phase link.Phase, payload []byte) {
	if phase == link.InputKeys {
		payload[0] ^= 1
	}
	s.Link.Send(to, phase, payload)
}

func TestWrongKeyEndsTheComparison(t *testing.T) {
	err := linktest.Run(3, 0, func(lp linktest.Party) error {
		p := NewParty(Config{3, 1, 8, Masked}, lp.Keys)
		m, err := p.Prepare(lp.Link, lp.Random, 1, 1)
		if err == nil {
			_, err = p.Compare(spoiler{lp.Link}, []Lot{m.Take(1)}, []uint64{1}, 0)
		}
		return err
	})
	if err == nil || !strings.Contains(err.Error(), "unknown key") {
		t.Fatalf("got %v, want an unknown key", err)
	}
}

func TestValidateRefuses(t *testing.T) {
	for _, c := range []Config{{2, 1, 8, 0}, {4, 2, 8, 0}, {5, 0, 8, 0}, {300, 128, 8, 0}, {3, 1, 1, 0}, {3, 1, 65, 0}, {999, 99, 20, Adders}} {
		if c.Validate() == nil {
			t.Errorf("%+v was accepted", c)
		}
	}
}
