package experiment

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func TestReadyStudiesCanStart(t *testing.T) {
	for name, runs := range map[string]int{
		"quick": 24, "table1": 48, "figure1": 90, "figure2": 90, "figure3": 90, "figure4": 90, "nodes": 50, "elastic": 1,
		"algorithms": 105, "annealing": 60, "autoscale": 1,
	} {
		if got := must(must(Read("../../../configs/experiments/"+name+".yaml", 0, 0)).Plan()).Runs(); got != runs {
			t.Errorf("%s has %d runs, want %d", name, got, runs)
		}
	}
}

func TestPresetsAreThoseOfSolve(t *testing.T) {
	path := filepath.Join(t.TempDir(), "study.yaml")
	write(t, path, []byte(`version: 1
cutoff: 1s
problems: [{family: random}]
systems:
  - {name: a, preset: default}
  - {name: b, preset: paper, algorithm: syncbb}
  - {name: c, preset: paper, algorithm: p-syncbb}
  - {name: d, preset: paper, comparator: shared}
`))
	if got := must(must(Read(path, 0, 0)).Plan()).Runs(); got != 4 {
		t.Errorf("%d runs, want 4", got)
	}
}

func TestSystemsHaveTheirOwnLimits(t *testing.T) {
	path := filepath.Join(t.TempDir(), "study.yaml")
	write(t, path, []byte(`version: 1
cutoff: 9s
problems: [{family: random, agents: [4, 5]}]
systems: [{name: a, cutoff: 2s, max_agents: 4}, {name: b}]
`))
	for flag, want := range map[time.Duration]string{0: "a 4 2s,b 4 9s,b 5 9s,", time.Second: "a 4 1s,b 4 1s,b 5 1s,"} {
		var got string
		for _, task := range must(must(Read(path, 0, flag)).Plan()).tasks {
			got += fmt.Sprintf("%s %d %s,", task.System.Name, task.agents, task.Cutoff)
		}
		if got != want {
			t.Errorf("with --cutoff %s: got %s, want %s", flag, got, want)
		}
	}
}

func TestBadStudiesAreRefusedAtTheirLine(t *testing.T) {
	const random = "problems: [{family: random}]\n"
	const elastic = random + "nodes: [2]\nelastic:\n  duration: 5s\n  jobs: 1\n  "
	for text, want := range map[string]string{
		"": "needs either problems",
		random + "systems: [{name: a, algorithm: anneal, sweeps: [5, 0]}]":             ":4: each number of sweeps",
		random + "systems: [{name: a, algorithm: anneal, sweeps: [5, 6, 5]}]":          "be listed once",
		random + "systems: [{name: a, algorithm: anneal, sweeps: many}]":               ":4: each entry of sweeps must be a whole number",
		random + "systems: [{name: a, algorithm: anneal, sweeps: [999999999, 5]}]":     "out of range",
		random + "systems: [{name: a, algorithm: anneal, max_degree: 4}]":              "hide the topology",
		random + "systems: [{name: a, sweeps: 5}]":                                     `:4: system "a" cannot run`,
		random + "seeds: 20000\nsystems: [{name: a, algorithm: auto, sweeps: [1, 2]}]": "40000 runs, over the limit",
		"parties: [2]":                                  ":3: each number of parties",
		"parties: [5]":                                  "needs a number of comparisons",
		"problems: [{family: randm}]":                   `:3: the family "randm" is unknown`,
		"problems: [{files: [none.yaml]}]":              "none.yaml",
		"problems: [{family: random, density: [NaN]}]":  ":3: each entry of density",
		random + "systems: [{name: a, max_agents: 1}]":  ":4: every problem has more agents",
		random + "systems: [{name: a, cutoff: 2000h}]":  ":4: a system's cutoff",
		random + "patience: -1s":                        ":4: patience",
		random + "seeds: 0":                             ":4: seeds",
		random + "seeds: 20000\nnodes: [0, 1]":          "40000 runs, over the limit",
		random + "systems: [{name: a}, {name: a}]":      ":4: each system needs a name of its own",
		random + "systems: [{name: a, circuit: adder}]": `:4: system "a" cannot run`,
		random + "elastic: {duration: 5s, jobs: 1}":     "number of nodes to begin with",
		random + "nodes: [1]\nelastic: {duration: 5s, jobs: 1, schedule: [{at: 1s, kill: 1}]}": ":5: this step leaves 0 nodes",

		elastic + "node_cpus: 0":                                                ":8: node_cpus is",
		elastic + "node_capacity: 0":                                            ":8: node_capacity is",
		elastic + "load: [{at: 1s, jobs: 101}]":                                 ":8: jobs is",
		elastic + "load: [{at: 5s, jobs: 0}]":                                   ":8: changes of load",
		elastic + "load: [{at: 2s, jobs: 0}, {at: 1s, jobs: 2}]":                ":8: changes of load",
		elastic + "autoscale: {min: 3, max: 2}":                                 ":8: min and max",
		elastic + "autoscale: {min: 3, max: 4}":                                 ":4: the nodes to begin with",
		elastic + "autoscale: {min: 1, max: 4}":                                 ":8: jobs only queue",
		elastic + "autoscale: {min: 1, max: 4}\n  schedule: [{at: 1s, add: 1}]": ":8: the nodes follow either",
	} {
		path := filepath.Join(t.TempDir(), "study.yaml")
		write(t, path, []byte("version: 1\ncutoff: 1s\n"+text))
		study, err := Read(path, 0, 0)
		if err == nil {
			_, err = study.Plan()
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}
