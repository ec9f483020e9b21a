// Package manifest reads and writes the public file on which the parties of a deployment agree.
package manifest

import (
	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/cluster/internal/keys"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/settings"
)

var format = settings.Format{Name: "a manifest", Version: 1}

// Manifest is all that is public in a deployment.
type Manifest struct {
	// Parties are in the order of Public.Parties.
	Parties []Party
	// Public has a LevelSpan, and no Infinity.
	Public   dcop.Public
	Protocol actors.Protocol
	// Values names the values of each level that lists them. The other levels have a size alone.
	Values map[int][]string
	// Penalties are replaced by their stand-ins in all parties' costs. LevelSpan and Cap count stand-ins.
	Penalties []dcop.Penalty
}

// Levels returns the level of each variable, by name.
func (m *Manifest) Levels() map[string]int {
	levels := map[string]int{}
	for level, l := range m.Public.Levels {
		levels[l.Name] = level
	}
	return levels
}

// Party is a party's public part.
type Party struct {
	Name string      `yaml:"name,required"`
	Key  keys.Public `yaml:"key,required"`
	// Address is where it gossips.
	Address string `yaml:"address,required"`
}

// FormatCost writes a cost in the problem's own units.
func (m *Manifest) FormatCost(c dcop.Cost) string {
	return (&dcop.Problem{Decimals: m.Public.Decimals}).FormatCost(c)
}
