package algorithm

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/crypto/compare"
	"github.com/pcsyncbb/pcsyncbb/internal/units"
)

// Settings is actors.Protocol, which describes the fields.
type Settings struct {
	Algorithm                           string
	Threshold, Width, Beam              int
	Bounds, Comparator, Circuit, Shares string
	HideTopology, RevealTotal, Simulate bool
	MaxMemory                           int64
	MaxWidth, Sweeps, MaxDegree         int
}

// AllButOne is the Threshold that stands for one less than the parties.
const AllButOne = units.AllButOne

// DefaultMemory is the default of MaxMemory.
const DefaultMemory = 4 << 30

// The words of the settings. The first of each pair is the default.
const (
	LocalBounds = "local"
	NoBounds    = "none"

	GarbledComparator = "garbled"
	SharedComparator  = "shared"

	MaskedCircuit = "masked"
	AdderCircuit  = "adders"

	TransferShares = "ot"
	PaillierShares = "paillier"
)

// Setting is a set of the settings that an algorithm may have no use for.
type Setting uint

// The settings, by their fields. Methods stands for Comparator, Circuit and Shares.
const (
	Width Setting = 1 << iota
	HideTopology
	Beam
	RevealTotal
	Bounds
	Methods
	MaxMemory
	MaxWidth
	Sweeps
	MaxDegree
)

// Has reports whether the set holds a setting.
func (set Setting) Has(s Setting) bool { return set&s != 0 }

// maxParties keeps the messages between all pairs within reason.
const maxParties = 1000

// Resolve checks the settings and fills in the defaults. It refuses each that would have no effect,
// and suggests the algorithm that instead names for it.
func Resolve(a Algorithm, s Settings, parties int, instead func(Setting) string) (Settings, error) {
	if err := cmp.Or(
		choose("bounds", &s.Bounds, LocalBounds, NoBounds),
		choose("comparator", &s.Comparator, GarbledComparator, SharedComparator),
		choose("circuit", &s.Circuit, MaskedCircuit, AdderCircuit),
		choose("shares", &s.Shares, TransferShares, PaillierShares),
	); err != nil {
		return s, err
	}
	if parties > maxParties {
		return s, fmt.Errorf("%d parties are over the limit of %d; use fewer", parties, maxParties)
	}
	takes := a.Traits().Takes
	for _, r := range []struct {
		setting Setting
		given   bool
		refusal string
	}{
		{Width, s.Width != 0 && s.Width != 1, "has no rounds of comparisons to widen; leave out the width"},
		{HideTopology, s.HideTopology, "cannot hide the topology; do not ask for it"},
		{Beam, s.Beam != 0, "has no beam search; leave out the beam"},
		{RevealTotal, s.RevealTotal, "cannot reveal the total; do not ask for it"},
		{MaxMemory, s.MaxMemory != 0, "has no limit on memory to set; leave out the max memory"},
		{MaxWidth, s.MaxWidth != 0, "does not depend on the graph's width; leave out the max width"},
		{Sweeps, s.Sweeps != 0, "makes no sweeps; leave those out"},
		{MaxDegree, s.MaxDegree != 0, "needs no bound on a variable's neighbours; leave out the max degree"},
		{Bounds, s.Bounds != LocalBounds, "prunes nothing; leave out the bounds"},
		{
			Methods, s.Comparator != GarbledComparator || s.Circuit != MaskedCircuit || s.Shares != TransferShares,
			"has no shares, circuit or comparator to choose; leave those settings out",
		},
	} {
		if r.given && !takes.Has(r.setting) {
			return s, fmt.Errorf("algorithm %s %s, or use %s", s.Algorithm, r.refusal, instead(r.setting))
		}
	}
	if !takes.Has(Width) {
		s.Width = 1
	}
	return a.Resolve(s, parties)
}

// HonestMajority checks a threshold that needs an honest majority. Zero gives the most there can be.
func HonestMajority(threshold, parties int) (int, error) {
	switch most := compare.MaxThreshold(parties); {
	case parties < 3:
		return 0, fmt.Errorf("%d parties have no honest majority; add a helper, which owns no variable and colludes with nobody, "+
			"or use an oblivious algorithm, such as auto, with threshold all", parties)
	case threshold == AllButOne:
		return 0, fmt.Errorf("threshold all leaves no honest majority, which this algorithm needs; use 1 to %d, or an oblivious algorithm, such as auto", most)
	case threshold > most && threshold < parties:
		return 0, fmt.Errorf("threshold %d is out of range for %d parties; use 1 to %d, or an oblivious algorithm, such as auto", threshold, parties, most)
	}
	threshold = cmp.Or(threshold, compare.MaxThreshold(parties))
	return threshold, compare.Config{Parties: parties, Threshold: threshold, Bits: 2}.Validate()
}

// choose checks a setting against its choices, of which the first is the default.
func choose(name string, setting *string, choices ...string) error {
	if *setting = cmp.Or(*setting, choices[0]); !slices.Contains(choices, *setting) {
		return fmt.Errorf("%s %q is unknown; use one of %q", name, *setting, choices)
	}
	return nil
}
