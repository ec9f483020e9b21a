package manifest

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/internal/settings"
	"github.com/pcsyncbb/pcsyncbb/internal/units"
)

// defaultMemory is what a manifest without max_memory means.
const defaultMemory = 4 << 30

// protocol is actors.Protocol with the file's keys, less the baselines and simulated time, which are for experiments.
type protocol struct {
	Algorithm    actors.Algorithm  `yaml:"algorithm"`
	Threshold    units.Threshold   `yaml:"threshold"`
	Width        int               `yaml:"width"`
	Bounds       actors.Bounds     `yaml:"bounds"`
	Comparator   actors.Comparator `yaml:"comparator"`
	Circuit      actors.Circuit    `yaml:"circuit"`
	Shares       actors.Shares     `yaml:"shares"`
	Beam         int               `yaml:"beam"`
	MaxMemory    units.Size        `yaml:"max_memory"`
	MaxWidth     uint8             `yaml:"max_width"`
	Sweeps       uint32            `yaml:"sweeps"`
	MaxDegree    uint32            `yaml:"max_degree"`
	HideTopology bool              `yaml:"hide_topology"`
	RevealTotal  bool              `yaml:"reveal_total"`
}

// Algorithms lists those that a deployment may use, the default first.
func Algorithms() []actors.Algorithm {
	return slices.DeleteFunc(actors.Algorithms(), func(a actors.Algorithm) bool { return !a.Traits().Deployable })
}

func (p protocol) read(file *settings.File, m *Manifest) error {
	if err := choose(file, "algorithm", &p.Algorithm, Algorithms()...); err != nil {
		return err
	}
	m.Protocol = actors.Protocol{Algorithm: p.Algorithm, Threshold: int(p.Threshold), HideTopology: p.HideTopology, RevealTotal: p.RevealTotal}
	traits := p.Algorithm.Traits()
	var idle []string
	if !traits.Eliminates {
		idle = append(idle, "protocol.max_width")
	}
	if !traits.Inexact {
		idle = append(idle, "protocol.sweeps", "protocol.max_degree")
	}
	if err := p.without(file, idle...); err != nil {
		return err
	}
	if traits.Oblivious {
		return p.readOblivious(file, &m.Protocol)
	}
	return p.readSearch(file, &m.Protocol)
}

func (p protocol) readOblivious(file *settings.File, into *actors.Protocol) error {
	if p.MaxWidth > 0 && !p.HideTopology {
		return file.Errorf("protocol.max_width", "max_width pads a hidden graph; remove it, or set hide_topology: true")
	}
	if p.MaxDegree > 0 && !p.HideTopology {
		return file.Errorf("protocol.max_degree", "max_degree pads a hidden graph; remove it, or set hide_topology: true")
	}
	into.Sweeps, into.MaxDegree = int(p.Sweeps), int(p.MaxDegree)
	into.MaxMemory, into.MaxWidth = cmp.Or(int64(p.MaxMemory), defaultMemory), int(p.MaxWidth)
	return p.without(file, "tables_per_level",
		"protocol.width", "protocol.bounds", "protocol.comparator", "protocol.circuit", "protocol.shares", "protocol.beam")
}

func (p protocol) readSearch(file *settings.File, into *actors.Protocol) error {
	err := cmp.Or(
		p.without(file, "protocol.max_memory"),
		choose(file, "bounds", &p.Bounds, actors.LocalBounds, actors.NoBounds),
		choose(file, "comparator", &p.Comparator, actors.GarbledComparator, actors.SharedComparator),
		choose(file, "circuit", &p.Circuit, actors.MaskedCircuit, actors.AdderCircuit),
		choose(file, "shares", &p.Shares, actors.TransferShares, actors.PaillierShares),
	)
	into.Width, into.Beam, into.Bounds = p.Width, p.Beam, p.Bounds
	into.Comparator, into.Circuit, into.Shares = p.Comparator, p.Circuit, p.Shares
	return err
}

// without refuses keys that the algorithm has no use for.
func (p protocol) without(file *settings.File, keys ...string) error {
	if i := slices.IndexFunc(keys, file.Has); i >= 0 {
		return file.Errorf(keys[i], "algorithm %s has no use for %s; remove it, or set another protocol.algorithm", p.Algorithm, keys[i])
	}
	return nil
}

// choose checks a word against its choices, of which the first is the default.
func choose[T ~string](file *settings.File, key string, word *T, choices ...T) error {
	if *word = cmp.Or(*word, choices[0]); !slices.Contains(choices, *word) {
		return file.Errorf("protocol."+key, "%s must be one of %q", key, choices)
	}
	return nil
}

// appendProtocol leaves out algorithm, sweeps and the limits at their defaults: the text is the
// digest, and that of a manifest without them must stay the same.
func appendProtocol(b []byte, p actors.Protocol) []byte {
	b = append(b, "\nprotocol:\n"...)
	if p.Algorithm != "" && p.Algorithm != Algorithms()[0] {
		b = fmt.Appendf(b, "  algorithm: %s\n", p.Algorithm)
	}
	if b = fmt.Appendf(b, "  threshold: %s\n", units.Threshold(p.Threshold)); !p.Algorithm.Traits().Oblivious {
		b = fmt.Appendf(b, "  width: %d\n  bounds: %s\n", p.Width, p.Bounds)
		b = fmt.Appendf(b, "  comparator: %s\n  circuit: %s\n  shares: %s\n  beam: %d\n", p.Comparator, p.Circuit, p.Shares, p.Beam)
	}
	if p.MaxMemory != 0 && p.MaxMemory != defaultMemory {
		b = fmt.Appendf(b, "  max_memory: %s\n", units.ExactBytes(p.MaxMemory))
	}
	if p.MaxWidth != 0 {
		b = fmt.Appendf(b, "  max_width: %d\n", p.MaxWidth)
	}
	if p.Sweeps != 0 {
		b = fmt.Appendf(b, "  sweeps: %d\n", p.Sweeps)
	}
	if p.MaxDegree != 0 {
		b = fmt.Appendf(b, "  max_degree: %d\n", p.MaxDegree)
	}
	return fmt.Appendf(b, "  hide_topology: %t\n  reveal_total: %t\n", p.HideTopology, p.RevealTotal)
}
