package manifest

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/internal/settings"
)

// protocol is actors.Protocol with the file's keys.
type protocol struct {
	Threshold   int           `yaml:"threshold"`
	Width       int           `yaml:"width"`
	Bounds      actors.Bounds `yaml:"bounds"`
	RevealTotal bool          `yaml:"reveal_total"`
}

func (p protocol) read(file *settings.File, m *Manifest) error {
	err := cmp.Or(
		choose(file, "bounds", &p.Bounds, actors.LocalBounds, actors.NoBounds),
	)
	m.Protocol = actors.Protocol{Threshold: p.Threshold, Width: p.Width, Bounds: p.Bounds, RevealTotal: p.RevealTotal}
	return err
}

// choose checks a word against its choices, of which the first is the default.
func choose[T ~string](file *settings.File, key string, word *T, choices ...T) error {
	if *word = cmp.Or(*word, choices[0]); !slices.Contains(choices, *word) {
		return file.Errorf("protocol."+key, "%s must be one of %q", key, choices)
	}
	return nil
}

func appendProtocol(b []byte, p actors.Protocol) []byte {
	b = fmt.Appendf(b, "\nprotocol:\n  threshold: %d\n  width: %d\n  bounds: %s\n", p.Threshold, p.Width, p.Bounds)
	return fmt.Appendf(b, "  reveal_total: %t\n", p.RevealTotal)
}
