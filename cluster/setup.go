package cluster

import (
	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/cluster/internal/deploy"
	"github.com/pcsyncbb/pcsyncbb/cluster/internal/manifest"
)

// Card is what a party publishes of itself, besides its key.
type Card struct {
	Name string
	// Address is the host, and maybe the port, at which the others reach the party.
	Address  string
	Maximize bool
	// Variables are the party's own.
	Variables []CardVariable
	// Helper is set for a party that has no problem file.
	Helper bool
	// Warnings, which InitParty fills in, are the reader's about the problem file. They are not published.
	Warnings []string
}

// CardVariable is a variable with the names of its values.
type CardVariable struct {
	Name   string
	Values []string
}

// InitParty writes those of a party's key, settings and problem file that dir lacks, and then its card.
// Fields that want leaves empty come from the files that are there, and a new party with no address gets one on loopback.
// It returns the card, and the paths that it wrote, the card's last.
func InitParty(dir string, want Card) (card Card, wrote []string, err error) {
	n := deploy.Newcomer{Name: want.Name, Address: want.Address, Maximize: want.Maximize, Helper: want.Helper}
	for _, v := range want.Variables {
		n.Variables = append(n.Variables, manifest.CardVariable(v))
	}
	f, err := deploy.Init(dir, n)
	if err != nil {
		return card, nil, err
	}
	card = Card{Name: f.Card.Name, Address: f.Card.Address, Maximize: f.Card.Objective == "max", Helper: f.Card.Objective == "", Warnings: f.Warnings}
	for _, v := range f.Card.Variables {
		card.Variables = append(card.Variables, CardVariable(v))
	}
	return card, append(f.Created, f.CardPath), nil
}

// Terms is what the parties agree on besides their cards.
type Terms struct {
	Protocol actors.Protocol
	Decimals int
	// The bounds are written as in a manifest, such as "2.5". All but LevelSpan may be empty.
	LevelSpan, PrivateSpan, TableSpan, Cap string
	Forbids                                bool
}

// Assemble writes a manifest at path from the cards in some files. The same cards, in any order, and the same terms give the same bytes.
// Unless replace is set, a file with other content stays, and the error matches fs.ErrExist. The result has no Agents.
func Assemble(cards []string, terms Terms, path string, replace bool) (Deployment, error) {
	return deployment(deploy.Assemble(cards, manifest.Terms(terms), path, replace))
}
