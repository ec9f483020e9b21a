package manifest

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/internal/settings"
)

// protocol is actors.Protocol with the file's keys, less the baselines and simulated time, which are for experiments.
type protocol struct {
	Threshold    int               `yaml:"threshold"`
	Width        int               `yaml:"width"`
	Bounds       actors.Bounds     `yaml:"bounds"`
	Comparator   actors.Comparator `yaml:"comparator"`
	Circuit      actors.Circuit    `yaml:"circuit"`
	Shares       actors.Shares     `yaml:"shares"`
	Beam         int               `yaml:"beam"`
	HideTopology bool              `yaml:"hide_topology"`
	RevealTotal  bool              `yaml:"reveal_total"`
}

func (p protocol) read(file *settings.File, m *Manifest) error {
	err := cmp.Or(
		choose(file, "bounds", &p.Bounds, actors.LocalBounds, actors.NoBounds),
		choose(file, "comparator", &p.Comparator, actors.GarbledComparator, actors.SharedComparator),
		choose(file, "circuit", &p.Circuit, actors.MaskedCircuit, actors.AdderCircuit),
		choose(file, "shares", &p.Shares, actors.TransferShares, actors.PaillierShares),
	)
	m.Protocol = actors.Protocol{
		Threshold: p.Threshold, Width: p.Width, Bounds: p.Bounds, Comparator: p.Comparator, Circuit: p.Circuit,
		Shares: p.Shares, Beam: p.Beam, HideTopology: p.HideTopology, RevealTotal: p.RevealTotal,
	}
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
	b = fmt.Appendf(b, "  comparator: %s\n  circuit: %s\n  shares: %s\n  beam: %d\n", p.Comparator, p.Circuit, p.Shares, p.Beam)
	return fmt.Appendf(b, "  hide_topology: %t\n  reveal_total: %t\n", p.HideTopology, p.RevealTotal)
}
