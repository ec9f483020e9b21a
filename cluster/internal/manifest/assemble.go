package manifest

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// Terms is what the parties agree on besides their cards. The bounds are written as in a manifest,
// and those that are empty or 0 are left out.
type Terms struct {
	Protocol                               actors.Protocol
	Decimals                               int
	LevelSpan, PrivateSpan, TableSpan, Cap string
	Forbids                                bool
}

// Assemble makes a manifest with the parties in the order of their names, so that the order of the cards does not count.
func Assemble(cards []*Card, t Terms) (*Manifest, error) {
	cards = slices.SortedStableFunc(slices.Values(cards), func(a, b *Card) int { return strings.Compare(a.Name, b.Name) })
	cards = slices.CompactFunc(cards, func(a, b *Card) bool { return bytes.Equal(a.Encode(), b.Encode()) })
	if len(cards) < 2 {
		return nil, errors.New("a deployment needs the cards of two parties or more; get the others' cards, and name them all")
	}
	if err := compatible(cards); err != nil {
		return nil, err
	}
	m := &Manifest{Protocol: t.Protocol, Values: map[int][]string{}}
	public := &m.Public
	for owner, c := range cards {
		m.Parties, public.Parties = append(m.Parties, c.Party), append(public.Parties, c.Name)
		for _, v := range c.Variables {
			m.Values[len(public.Levels)] = v.Values
			public.Levels = append(public.Levels, dcop.Level{Name: v.Name, Owner: owner, Size: len(v.Values)})
		}
		if c.Objective == "max" {
			public.Objective = dcop.Maximize
		}
	}
	if len(public.Levels) == 0 {
		return nil, errors.New("no card has a variable; name the cards of the parties that own them")
	}
	if err := t.bound(public, func(_, format string, args ...any) error { return fmt.Errorf(format, args...) }); err != nil {
		return nil, err
	}
	if !t.Protocol.Algorithm.Traits().Oblivious {
		m.Protocol.Width = t.Protocol.PublicWidth(public.Levels)
	}
	return m, nil
}

// compatible refuses cards that claim the same thing, or have opposite objectives.
func compatible(cards []*Card) error {
	type claim struct{ key, what string }
	taken, objectives := map[string]*Card{}, map[string]*Card{}
	for _, c := range cards {
		claims := []claim{{"name", fmt.Sprintf("the name %q", c.Name)}, {"key", "the key " + c.Key.String()}, {"address", "the address " + c.Address}}
		for i, v := range c.Variables {
			claims = append(claims, claim{fmt.Sprint("variables.", i), fmt.Sprintf("the variable %q", v.Name)})
		}
		for _, own := range claims {
			if other := taken[own.what]; other != nil {
				return c.file.Errorf(own.key, "%s has %s too, and it can belong to one party only; leave out an old card, or ask for a new one", other.path, own.what)
			}
			taken[own.what] = c
		}
		if objectives[c.Objective] = c; objectives["min"] != nil && objectives["max"] != nil {
			return fmt.Errorf("%s has the objective min, and %s has max; agree on one, and make the other's card again", objectives["min"].path, objectives["max"].path)
		}
	}
	return nil
}
