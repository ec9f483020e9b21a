// Package experiment runs studies: sweeps over problems and systems. Each run has a process of
// its own, each answer is checked, and each result is saved as soon as it is known.
package experiment

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/cmd/internal/nodes"
	"github.com/pcsyncbb/pcsyncbb/internal/settings"
	"github.com/pcsyncbb/pcsyncbb/internal/units"
)

const (
	maxRuns    = 20_000
	maxSystems = 8
	maxCutoff  = 1000 * time.Hour
)

// Study is a study's file. Its JSON is stored, to tell whether a folder belongs to it.
type Study struct {
	Title  string        `yaml:"title" json:"title"`
	Seeds  int           `yaml:"seeds" json:"seeds"`
	Cutoff time.Duration `yaml:"cutoff,required" json:"cutoff"`
	// Patience, unless zero, limits the work in the clear after a run: the reference solver's, or an extrapolation's.
	Patience time.Duration `yaml:"patience" json:"patience,omitempty"`
	// Problems are solved. With Parties in their place, the comparator runs alone.
	Problems []Source        `yaml:"problems" json:"problems,omitempty"`
	Parties  []int           `yaml:"parties" json:"parties,omitempty"`
	Systems  []System        `yaml:"systems" json:"systems"`
	Nodes    []int           `yaml:"nodes" json:"nodes,omitempty"`
	Latency  []time.Duration `yaml:"latency" json:"latency,omitempty"`
	Elastic  *Elastic        `yaml:"elastic" json:"elastic,omitempty"`

	dir     string
	text    []byte
	file    *settings.File
	earlier earlier
}

// Source is a sweep over a generator's settings, or a list of files.
type Source struct {
	Family  string   `yaml:"family" json:"family,omitempty"`
	Agents  []int    `yaml:"agents" json:"agents,omitempty"`
	Values  []int    `yaml:"values" json:"values,omitempty"`
	Density []chance `yaml:"density" json:"density,omitempty"`
	MaxCost int      `yaml:"max_cost" json:"max_cost,omitempty"`
	Links   int      `yaml:"links" json:"links,omitempty"`
	Files   []string `yaml:"files" json:"files,omitempty"`

	Asymmetric bool `yaml:"asymmetric" json:"asymmetric,omitempty"`
}

type chance float64

func (c *chance) UnmarshalText(text []byte) error {
	value, err := strconv.ParseFloat(string(text), 64)
	if *c = chance(value); err != nil || !(0 < value && value <= 1) {
		return errors.New("use a number above 0 and at most 1, such as 0.3")
	}
	return nil
}

// System is a named set of the solver's options.
type System struct {
	Name         string            `yaml:"name,required" json:"name"`
	Preset       string            `yaml:"preset" json:"preset,omitempty"`
	Algorithm    actors.Algorithm  `yaml:"algorithm" json:"algorithm,omitempty"`
	Comparator   actors.Comparator `yaml:"comparator" json:"comparator,omitempty"`
	Circuit      actors.Circuit    `yaml:"circuit" json:"circuit,omitempty"`
	Shares       actors.Shares     `yaml:"shares" json:"shares,omitempty"`
	Bounds       actors.Bounds     `yaml:"bounds" json:"bounds,omitempty"`
	Order        actors.Order      `yaml:"order" json:"order,omitempty"`
	Width        int               `yaml:"width" json:"width,omitempty"`
	Threshold    units.Threshold   `yaml:"threshold" json:"threshold,omitempty"`
	Beam         int               `yaml:"beam" json:"beam,omitempty"`
	HideTopology bool              `yaml:"hide_topology" json:"hide_topology,omitempty"`
	MaxMemory    units.Size        `yaml:"max_memory" json:"max_memory,omitempty"`
	MaxWidth     int               `yaml:"max_width" json:"max_width,omitempty"`
	MaxDegree    int               `yaml:"max_degree" json:"max_degree,omitempty"`
	// Sweeps gives the system a run for each entry.
	Sweeps settings.Numbers `yaml:"sweeps" json:"sweeps,omitempty"`
	// Comparisons is how many to make when the comparator runs alone.
	Comparisons int `yaml:"comparisons" json:"comparisons,omitempty"`
	// Cutoff, unless zero, replaces the study's.
	Cutoff time.Duration `yaml:"cutoff" json:"cutoff,omitempty"`
	// MaxAgents, unless zero, leaves out the problems with more agents.
	MaxAgents int `yaml:"max_agents" json:"max_agents,omitempty"`
}

func (s System) takes(agents int) bool { return s.MaxAgents == 0 || agents <= s.MaxAgents }

func (s System) options(sweeps int, latency time.Duration) actors.Options {
	o := actors.Options{Order: s.Order, Latency: latency, Protocol: actors.Protocol{
		Algorithm: s.Algorithm, Comparator: s.Comparator, Circuit: s.Circuit, Shares: s.Shares, Bounds: s.Bounds,
		Width: s.Width, Threshold: int(s.Threshold), Beam: s.Beam, HideTopology: s.HideTopology, Simulate: true,
		MaxMemory: int64(s.MaxMemory), MaxWidth: s.MaxWidth, MaxDegree: s.MaxDegree, Sweeps: sweeps,
	}}
	if s.Preset == "paper" {
		return o.OrPaper()
	}
	return o
}

// Read reads a study. Seeds and cutoff, unless zero, replace the file's, and cutoff also those of its systems.
func Read(path string, seeds int, cutoff time.Duration) (*Study, error) {
	s := &Study{Seeds: 1, dir: filepath.Dir(path)}
	var err error
	if s.file, err = settings.Read(path, settings.Format{Name: "a study", Version: 1}, s); err != nil {
		return nil, err
	}
	if s.text, err = os.ReadFile(path); err != nil {
		return nil, err
	}
	s.Seeds, s.Cutoff = cmp.Or(seeds, s.Seeds), cmp.Or(cutoff, s.Cutoff)
	for i := range s.Systems {
		if cutoff != 0 {
			s.Systems[i].Cutoff = 0
		}
	}
	s.Title = cmp.Or(s.Title, "Experiment")
	if len(s.Systems) == 0 {
		s.Systems = []System{{Name: "default"}}
	}
	return s, cmp.Or(s.checkSweep(), s.checkSources(), s.checkSystems(), s.checkElastic())
}

// Text is the study's file, after the two settings that flags may have replaced.
func (s *Study) Text() string {
	flags := fmt.Sprint("--seeds ", s.Seeds)
	if !slices.ContainsFunc(s.Systems, func(system System) bool { return system.Cutoff != 0 }) {
		flags += fmt.Sprint(" --cutoff ", s.Cutoff)
	}
	return fmt.Sprintf("# Run with %s\n\n%s", flags, strings.ToValidUTF8(string(s.text), "?"))
}

// Inexact reports whether some system may give an answer that is not proven optimal. The rows then have a Quality.
func (s *Study) Inexact() bool {
	return slices.ContainsFunc(s.Systems, func(system System) bool { return system.Algorithm.Traits().Inexact })
}

func (s *Study) checkSweep() error {
	switch {
	case s.Seeds < 1 || s.Seeds > maxRuns:
		return s.file.Errorf("seeds", "seeds is how many to run; use 1 to %d", maxRuns)
	case s.Cutoff == 0 || s.Cutoff > maxCutoff:
		return s.file.Errorf("cutoff", "the cutoff must be above 0 and at most 1000h, such as 30s")
	case (len(s.Problems) == 0) == (len(s.Parties) == 0):
		return s.file.Errorf("parties", "a study needs either problems to solve, or parties for the comparator alone")
	case outside(s.Parties, 3, 1000):
		return s.file.Errorf("parties", "each number of parties must be from 3 to 1000")
	case outside(s.Nodes, 0, nodes.Max):
		return s.file.Errorf("nodes", "each number of nodes must be from 0, for one process, to %d", nodes.Max)
	case outside(s.Latency, 0, 10*time.Second):
		return s.file.Errorf("latency", "each latency must be at most 10s")
	}
	return nil
}

func outside[T cmp.Ordered](list []T, least, most T) bool {
	return slices.ContainsFunc(list, func(v T) bool { return v < least || v > most })
}

func (s *Study) checkSources() error {
	for i, p := range s.Problems {
		key := fmt.Sprint("problems.", i)
		switch {
		case (p.Family == "") == (len(p.Files) == 0):
			return s.file.Errorf(key, "each entry of problems needs either a family or files")
		case p.Family == "" && (len(p.Agents)+len(p.Values)+len(p.Density) > 0 || p.MaxCost != 0 || p.Links != 0 || p.Asymmetric):
			return s.file.Errorf(key, "files take no settings of a generator; leave those out")
		case slices.Contains(p.Agents, 0) || slices.Contains(p.Values, 0):
			return s.file.Errorf(key, "numbers of agents and of values must be 1 or more")
		}
	}
	return nil
}

func (s *Study) checkSystems() error {
	if len(s.Systems) > maxSystems {
		return s.file.Errorf("systems", "a plot has room for %d systems; split the study", maxSystems)
	}
	for i, system := range s.Systems {
		key := fmt.Sprint("systems.", i)
		switch {
		case strings.TrimSpace(system.Name) == "" ||
			slices.ContainsFunc(s.Systems[:i], func(other System) bool { return other.Name == system.Name }):
			return s.file.Errorf(key+".name", "each system needs a name of its own")
		case !slices.Contains([]string{"", "default", "paper"}, system.Preset):
			return s.file.Errorf(key+".preset", "the preset must be default or paper")
		case outside(system.Sweeps, 1, math.MaxInt) || len(slices.Compact(slices.Sorted(slices.Values(system.Sweeps)))) < len(system.Sweeps):
			return s.file.Errorf(key+".sweeps", "each number of sweeps must be 1 or more, and be listed once")
		case system.Cutoff < 0 || system.Cutoff > maxCutoff || s.Elastic != nil && system.Cutoff != 0:
			return s.file.Errorf(key+".cutoff", "a system's cutoff must be at most 1000h, and an elastic study takes none")
		case system.MaxAgents < 0 || s.Elastic != nil && system.MaxAgents != 0:
			return s.file.Errorf(key+".max_agents", "max_agents must be 1 or more, and an elastic study takes none")
		case s.Elastic != nil && len(system.Sweeps) > 1:
			return s.file.Errorf(key+".sweeps", "an elastic study takes one number of sweeps")
		case len(s.Parties) > 0 && system.Comparisons < 1:
			return s.file.Errorf(key+".comparisons", "with parties, each system needs a number of comparisons, such as 100")
		case len(s.Parties) == 0 && system.Comparisons != 0:
			return s.file.Errorf(key+".comparisons", "a search makes the comparisons that it needs; leave this out")
		case len(s.Parties) > 0 && !system.Algorithm.Traits().Comparator:
			return s.file.Errorf(key+".algorithm", "only %s has a comparator to measure; leave the algorithm out", actors.PCSyncBB)
		}
	}
	return nil
}
