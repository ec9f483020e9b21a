package experiment

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/reading"
)

// instance is one problem: a file, or the generator's settings.
type instance struct {
	// Name is the family, or the file as the study spells it.
	Name, Path string
	Generate   dcop.GenerateOptions
	// First asks for the first release's reading of the file.
	First bool
}

func (i instance) load() (*dcop.Problem, error) {
	if i.First {
		return reading.Open("", i.Path).First()
	}
	if i.Path != "" {
		return dcop.Load(i.Path)
	}
	return dcop.Generate(i.Generate)
}

// task is one run, as its process is told of it.
type task struct {
	// Instances has one problem, or all those of an elastic run, or none for the comparator alone.
	Instances       []instance
	Parties         int
	System          System
	Seed, Nodes     int
	Sweeps          int
	Latency, Cutoff time.Duration
	Elastic         *Elastic
	// Inexact is the study's.
	Inexact bool
	// agents is the size of the problem, or the Parties.
	agents int
}

func (t task) options() actors.Options { return t.System.options(t.Sweeps, t.Latency) }

func (t task) String() string {
	text := Label(t.System.Name, t.Sweeps)
	switch {
	case t.Elastic != nil:
		return fmt.Sprintf("%s, jobs for %s", text, t.Elastic.Duration)
	case t.Parties > 0:
		text += fmt.Sprintf(", %d parties", t.Parties)
	default:
		text += ", " + t.Instances[0].Name
		if n := t.Instances[0].Generate.Agents; n > 0 {
			text += fmt.Sprintf(", %d agents", n)
		}
		if p := t.Instances[0].Generate.Density; p > 0 {
			text += fmt.Sprintf(", density %v", p)
		}
	}
	if t.Nodes > 0 {
		text += fmt.Sprintf(", nodes %d", t.Nodes)
	}
	if t.Latency > 0 {
		text += fmt.Sprintf(", latency %s", t.Latency)
	}
	return fmt.Sprintf("%s, seed %d", text, t.Seed)
}

// Plan is a study's runs. Their order is part of the journal's format. The seed varies slowest,
// so a study that is stopped early has every point of its plots.
type Plan struct {
	*Study
	// Warnings are those of the problem files.
	Warnings []string
	tasks    []task
	// digests are those of the problem files.
	digests []string
}

// Runs is the number of runs.
func (p *Plan) Runs() int { return len(p.tasks) }

// orZero gives a list that was left out its one default entry.
func orZero[T any](list []T) []T {
	if len(list) == 0 {
		return make([]T, 1)
	}
	return list
}

// Plan lists the runs, and refuses a study of which one could not start.
func (s *Study) Plan() (*Plan, error) {
	size := float64(len(s.Parties))
	for _, p := range s.Problems {
		size += float64(len(orZero(p.Files))) * float64(len(orZero(p.Agents))) * float64(len(orZero(p.Values))) * float64(len(orZero(p.Density)))
	}
	var variants float64
	for _, system := range s.Systems {
		variants += float64(len(orZero(system.Sweeps)))
	}
	if size *= float64(s.Seeds) * variants * float64(len(orZero(s.Nodes))) * float64(len(orZero(s.Latency))); size > maxRuns {
		return nil, s.file.Errorf("", "the study has %.0f runs, over the limit of %d; split it, or use fewer seeds", size, maxRuns)
	}
	p := &Plan{Study: s}
	var subjects []task
	for _, n := range s.Parties {
		subjects = append(subjects, task{Parties: n, agents: n})
		// A problem with no constraints lets the solver judge the settings.
		if err := s.admit(&dcop.Problem{Name: "comparator", Agents: agentNames(n), Variables: []dcop.Variable{{Name: "x", Domain: []dcop.Value{dcop.Int(0)}}}}); err != nil {
			return nil, err
		}
	}
	for i, source := range s.Problems {
		for _, in := range source.instances(s.dir) {
			agents, err := p.check(&in, fmt.Sprint("problems.", i))
			if err != nil {
				return nil, err
			}
			subjects = append(subjects, task{Instances: []instance{in}, agents: agents})
		}
	}
	for seed := 1; seed <= s.Seeds; seed++ {
		for _, subject := range subjects {
			p.sweep(subject, seed)
		}
	}
	for i, system := range s.Systems {
		if !slices.ContainsFunc(subjects, func(t task) bool { return system.takes(t.agents) }) {
			return nil, s.file.Errorf(fmt.Sprint("systems.", i, ".max_agents"), "every problem has more agents than this; raise max_agents")
		}
	}
	if s.Elastic != nil {
		for _, t := range p.tasks[1:] {
			p.tasks[0].Instances = append(p.tasks[0].Instances, t.Instances...)
		}
		p.tasks = p.tasks[:1]
	}
	return p, nil
}

func agentNames(n int) (names []string) {
	for i := range n {
		names = append(names, fmt.Sprint("party", i+1))
	}
	return names
}

func (p *Plan) sweep(t task, seed int) {
	t.Seed, t.Elastic, t.Inexact = seed, p.Elastic, p.Inexact()
	if len(t.Instances) > 0 && t.Instances[0].Path == "" {
		t.Instances = []instance{t.Instances[0]}
		t.Instances[0].Generate.Seed = uint64(seed)
	}
	for _, t.Nodes = range orZero(p.Nodes) {
		for _, t.Latency = range orZero(p.Latency) {
			for _, t.System = range p.Systems {
				if !t.System.takes(t.agents) {
					continue
				}
				t.Cutoff = cmp.Or(t.System.Cutoff, p.Cutoff)
				for _, t.Sweeps = range orZero(t.System.Sweeps) {
					p.tasks = append(p.tasks, t)
				}
			}
		}
	}
}

func (s Source) instances(dir string) (list []instance) {
	for _, name := range s.Files {
		path := name
		if !filepath.IsAbs(path) {
			path = dir + string(filepath.Separator) + name // never "-", which is standard input
		}
		list = append(list, instance{Name: name, Path: path})
	}
	if s.Family == "" {
		return list
	}
	name := s.Family
	if s.Asymmetric {
		name += "-asymmetric"
	}
	for _, agents := range orZero(s.Agents) {
		for _, values := range orZero(s.Values) {
			for _, density := range orZero(s.Density) {
				list = append(list, instance{Name: name, Generate: dcop.GenerateOptions{
					Family: s.Family, Seed: 1, Agents: agents, Values: values, Density: float64(density), MaxCost: s.MaxCost, Links: s.Links,
					Asymmetric: s.Asymmetric,
				}})
			}
		}
	}
	return list
}

// check loads a problem shows it to every system, and returns its number of agents.
func (p *Plan) check(in *instance, key string) (int, error) {
	problem, err := p.load(in)
	if err != nil {
		return 0, p.file.Errorf(key, "%w", err)
	}
	p.Warnings = append(p.Warnings, problem.Warnings...)
	return len(problem.Agents), p.admit(problem)
}

// load also keeps a file's digest, and sets in.First if the saved runs need that.
func (p *Plan) load(in *instance) (*dcop.Problem, error) {
	if in.Path == "" {
		return in.load()
	}
	files := reading.Open("", in.Path)
	today, refusal := files.Today()
	if refusal != nil && p.earlier.digests == nil {
		return nil, refusal
	}
	digest, err := digestOf(in.Path)
	if err != nil {
		return nil, cmp.Or(refusal, err)
	}
	if p.digests = append(p.digests, digest); slices.Contains(p.earlier.digests, digest) {
		if change := files.Change(today, refusal); change != nil {
			in.First = true
			return change.Resume(p.earlier.dir)
		}
	}
	return today, refusal
}

func digestOf(path string) (string, error) {
	data, err := os.ReadFile(path)
	return fmt.Sprintf("%x", sha256.Sum256(data)), err
}

// admit lets a problem pass that is only past a limit, which gives a row. A stream of jobs would spin on it.
func (s *Study) admit(problem *dcop.Problem) error {
	for i, system := range s.Systems {
		if !system.takes(len(problem.Agents)) {
			continue
		}
		estimate, err := actors.Forecast(problem, system.options(slices.Max(orZero(system.Sweeps)), 0))
		if err == nil && s.Elastic != nil {
			err = estimate.Refusal
		}
		if err != nil {
			return s.file.Errorf(fmt.Sprint("systems.", i), "system %q cannot run %q: %w", system.Name, problem.Name, err)
		}
	}
	return nil
}
