package actors

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/json"
	"fmt"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/party"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/search"
	"github.com/pcsyncbb/pcsyncbb/crypto/compare"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

const (
	defaultWidth = 1024
	maxWidth     = 1 << 16
	// maxParties keeps the messages between all pairs within reason.
	maxParties = 1000
	// maxDomain is the most values that one oblivious transfer chooses from.
	maxDomain = 1 << 16
	// roundEntries is how many table entries Solve lets one round hold. It narrows the search to fit.
	roundEntries = 1 << 21
)

// resolve checks the settings and fills in the defaults.
func (p Protocol) resolve(parties int) (Protocol, error) {
	if p.Threshold == 0 {
		p.Threshold = compare.MaxThreshold(parties)
	}
	if p.Width == 0 {
		p.Width = defaultWidth
	}
	switch {
	case parties > maxParties:
		return p, fmt.Errorf("%d parties are over the limit of %d; give each agent several variables", parties, maxParties)
	case p.Width < 1 || p.Width > maxWidth:
		return p, fmt.Errorf("width %d is out of range; use 1 to %d", p.Width, maxWidth)
	case p.Bounds != LocalBounds && p.Bounds != NoBounds:
		return p, fmt.Errorf("bounds %d is unknown; use LocalBounds or NoBounds", p.Bounds)
	}
	return p, compare.Config{Parties: parties, Threshold: p.Threshold, Bits: 2}.Validate()
}

// configure prepares one party's search, with resolved settings.
func configure(view dcop.View, protocol Protocol) (party.Config, error) {
	for _, level := range view.Public.Levels {
		if level.Size > maxDomain {
			return party.Config{}, fmt.Errorf("variable %q has %d values, over the limit of %d", level.Name, level.Size, maxDomain)
		}
	}
	bits, err := search.Bits(view.Public)
	if err != nil {
		return party.Config{}, err
	}
	costs, err := search.Prepare(view, protocol.Bounds == LocalBounds)
	if err != nil {
		return party.Config{}, err
	}
	c, err := newConfig(view.Public, view.Party, protocol, bits)
	c.Program = search.New(view, costs, bits, protocol.Width)
	return c, err
}

// newConfig returns a party's settings, all but its program.
func newConfig(public dcop.Public, self int, protocol Protocol, bits int) (party.Config, error) {
	comparator := compare.Config{Parties: len(public.Parties), Threshold: protocol.Threshold, Bits: bits}
	agreed, err := json.Marshal(struct {
		Public   dcop.Public
		Protocol Protocol
		Bits     int
	}{public, protocol, bits})
	if err != nil {
		return party.Config{}, err
	}
	digest := sha256.Sum256(agreed)
	c := party.Config{Names: public.Parties, Self: self, Comparator: comparator, Settings: digest[:], Random: rand.Reader}
	return c, comparator.Validate()
}
