package manifest

import (
	"fmt"

	"github.com/pcsyncbb/pcsyncbb/internal/settings"
)

var cardFormat = settings.Format{Name: "a card", Version: 1}

// Card is what one party publishes of itself. A manifest is assembled from all parties' cards.
type Card struct {
	Party
	// Objective is empty for a party that has no costs.
	Objective string         `yaml:"objective"`
	Variables []CardVariable `yaml:"variables"`

	file *settings.File
	path string
}

// CardVariable is one of a party's own variables.
type CardVariable struct {
	Name   string   `yaml:"name,required"`
	Values []string `yaml:"values,required"`
}

// ReadCard reads and checks a card.
func ReadCard(path string) (_ *Card, err error) {
	c := &Card{path: path}
	if c.file, err = settings.Read(path, cardFormat, c); err != nil {
		return nil, err
	}
	if err := CheckAddress(c.Address); err != nil {
		return nil, c.file.Errorf("address", "%w", err)
	}
	if c.Objective != "min" && c.Objective != "max" && (c.Objective != "" || len(c.Variables) > 0) {
		return nil, c.file.Errorf("objective", "the objective must be min or max")
	}
	for i, v := range c.Variables {
		at := fmt.Sprintf("variables.%d.values", i)
		if len(v.Values) == 0 {
			return nil, c.file.Errorf(at, "variable %q has no values; ask its owner for a new card", v.Name)
		}
		if err := distinct(c.file, at, v.Name, v.Values); err != nil {
			return nil, err
		}
	}
	return c, nil
}

// Encode returns the file's content.
func (c *Card) Encode() []byte {
	b := fmt.Appendf(nil, "# The public card of a pcsyncbb party. Send it to the others, for \"pcsyncbb assemble\".\n"+
		"version: %d\nname: %q\nkey: %s\naddress: %q\n", cardFormat.Version, c.Name, c.Key, c.Address)
	if c.Objective != "" {
		b = fmt.Appendf(b, "objective: %s\n", c.Objective)
	}
	if len(c.Variables) > 0 {
		b = append(b, "variables:\n"...)
	}
	for _, v := range c.Variables {
		b = fmt.Appendf(b, "  - {name: %q, values: %s}\n", v.Name, List(v.Values))
	}
	return b
}
