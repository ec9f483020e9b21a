package cli

import (
	"bufio"
	"bytes"
	"encoding/csv"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

// studyRun is a study in a folder of its own.
type studyRun struct {
	testing.TB
	dir string
}

func newStudyRun(t testing.TB, text string) studyRun {
	s := studyRun{t, t.TempDir()}
	if err := os.WriteFile(filepath.Join(s.dir, "study.yaml"), []byte("version: 1\ncutoff: 2m\n"+text), 0o600); err != nil {
		t.Fatal(err)
	}
	return s
}

func (s studyRun) command(flags ...string) *exec.Cmd {
	cmd := exec.Command("pcsyncbb", append([]string{"experiment", filepath.Join(s.dir, "study.yaml"), "--out", s.dir}, flags...)...)
	cmd.Env = append(os.Environ(), "GORACE=atexit_sleep_ms=0")
	return cmd
}

func (s studyRun) exits(want int, flags ...string) string {
	s.Helper()
	out, err := s.command(flags...).CombinedOutput()
	if code, err := exitCode(err); err != nil || code != want {
		s.Fatalf("exit code %d, %v; want %d\n%s", code, err, want, out)
	}
	return string(out)
}

func (s studyRun) read(name string) []byte {
	data, err := os.ReadFile(filepath.Join(s.dir, name))
	if err != nil {
		s.Fatal(err)
	}
	return data
}

func (s studyRun) rows() (rows []map[string]string) {
	records, err := csv.NewReader(bytes.NewReader(s.read("results.csv"))).ReadAll()
	if err != nil {
		s.Fatal(err)
	}
	for _, record := range records[1:] {
		row := map[string]string{}
		for i, name := range records[0] {
			row[name] = record[i]
		}
		rows = append(rows, row)
	}
	return rows
}

func TestExperimentResumesAfterAKill(t *testing.T) {
	s := newStudyRun(t, `seeds: 2
problems: [{family: random, agents: [3, 4], values: [3], density: [1]}]
systems: [{name: plain, algorithm: syncbb}, {name: private}]`)
	cmd := s.command()
	stderr, err := cmd.StderrPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	for lines := bufio.NewScanner(stderr); lines.Scan() && !strings.HasPrefix(lines.Text(), "[4/8"); {
	}
	_ = cmd.Process.Kill()
	_ = cmd.Wait()
	before := s.read("results.csv")
	if len(s.rows()) < 3 {
		t.Fatalf("rows were not saved as they ended:\n%s", before)
	}

	if out := s.exits(2, "--seeds", "1"); !strings.Contains(out, "other settings") {
		t.Error(out)
	}
	if out := s.exits(0); !strings.Contains(out, "8 rows: 8 finished") || strings.Contains(out, "[3/8") {
		t.Error(out)
	}
	if !bytes.HasPrefix(s.read("results.csv"), before) || !bytes.Contains(s.read("report.html"), []byte("<svg ")) {
		t.Error("a saved row has changed, or the report has no plot")
	}
	seen := map[string]bool{}
	for _, row := range s.rows() {
		seen[row["system"]+row["agents"]+row["seed"]] = true
		if row["cost"] == "" || row["simulated_online_s"] == "0" || row["peak_memory_bytes"] == "" {
			t.Errorf("a measure is missing: %v", row)
		}
	}
	if len(seen) != 8 {
		t.Errorf("the distinct runs are %v, want 8", seen)
	}
}

func TestExperimentCutsOffAFile(t *testing.T) {
	s := newStudyRun(t, "problems: [{files: [=endless.yaml]}]")
	if err := os.WriteFile(filepath.Join(s.dir, "=endless.yaml"), endlessProblem(), 0o600); err != nil {
		t.Fatal(err)
	}
	s.exits(0, "--cutoff", "200ms")
	if row := s.rows()[0]; row["status"] != "cutoff" || row["problem"] != "'=endless.yaml" || row["agents"] != "9" {
		t.Errorf("got %v", row)
	}
}

func TestExperimentReportsGaps(t *testing.T) {
	s := newStudyRun(t, `problems: [{family: random, agents: [4], values: [3], density: [1]}]
systems:
  - {name: open, algorithm: anneal, sweeps: [1, 5]}
  - {name: hidden, algorithm: anneal, sweeps: 2, hide_topology: true, max_degree: 3}
  - {name: auto, algorithm: auto}`)
	if out := s.exits(0); !strings.Contains(out, "4 rows: 3 feasible, 1 finished") ||
		!strings.Contains(out, "auto: an assignment in 1 of 1 runs; mean gap 0%, worst 0%, from the optimum") {
		t.Error(out)
	}
	rows := s.rows()
	optimum, _ := strconv.Atoi(rows[3]["cost"])
	for i, want := range []string{"anneal 1", "anneal 5", "anneal 2", "elimination "} {
		row := rows[i]
		cost, _ := strconv.Atoi(row["cost"])
		if row["algorithm"]+" "+row["planned_sweeps"] != want || row["reference"] != "optimum" || row["gap"] != strconv.Itoa(cost-optimum) {
			t.Errorf("got %v, want %q and a gap from %d", row, want, optimum)
		}
	}
	before := s.read("results.csv")
	if s.exits(0); !bytes.Equal(s.read("results.csv"), before) || !bytes.Contains(s.read("plots/quality1.svg"), []byte(`class="point"`)) {
		t.Error("the journal does not give the same rows, or the plot has no point")
	}
}

func TestExperimentOnTheComparator(t *testing.T) {
	s := newStudyRun(t, "parties: [5]\nsystems: [{name: adders, circuit: adders, width: 1, comparisons: 3}]")
	s.exits(0)
	if row := s.rows()[0]; row["bits"] != "11" || row["and_gates"] != "40" || row["comparisons"] != "3" ||
		row["simulated_online_s"] == "0" || row["simulated_offline_s"] == "0" {
		t.Errorf("got %v", row)
	}
}

func TestExperimentOnAnElasticCluster(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes seconds")
	}
	s := newStudyRun(t, `problems: [{family: random, agents: [3], values: [3], density: [1]}]
nodes: [1]
elastic: {duration: 2s, jobs: 2, schedule: [{at: 0s, add: 2}, {at: 500ms, remove: 1}, {at: 1s, kill: 1}]}`)
	s.exits(0)
	rows := s.rows()
	for _, row := range rows {
		if _, err := strconv.Atoi(row["cost"]); err != nil || row["status"] != "finished" || figure(row["attempts"]) < 1 {
			t.Errorf("got %v", row)
		}
	}
	if len(rows) < 2 || !bytes.Contains(s.read("plots/throughput.svg"), []byte(">kill 1<")) {
		t.Errorf("there are %d jobs, or the plot lacks a step", len(rows))
	}
}

func TestExperimentGrowsForItsQueue(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes seconds")
	}
	s := newStudyRun(t, `problems: [{family: random, agents: [3], values: [2], density: [1]}]
systems: [{name: a, algorithm: elimination}]
nodes: [1]
latency: [2ms]
elastic: {duration: 4s, jobs: 1, load: [{at: 200ms, jobs: 6}], node_cpus: 1, node_capacity: 3, autoscale: {min: 1, max: 2}}`)
	if out := s.exits(0); !strings.Contains(out, " queued, ") {
		t.Errorf("progress did not move:\n%s", out)
	}
	early, longestWait := 0, 0.0
	for _, row := range s.rows() {
		if longestWait = max(longestWait, figure(row["queued_s"])); figure(row["start_s"]) < 0.2 && figure(row["start_s"])+figure(row["wall_s"]) > 0.2 {
			early++
		}
	}
	plot := string(s.read("plots/throughput.svg"))
	if early > 1 || longestWait < 0.02 || strings.Count(plot, ">add 1<") != 1 || !strings.Contains(plot, ">Jobs in the queue<") {
		t.Errorf("%d jobs at once before the load rose, a longest wait of %v s, and this plot:\n%s", early, longestWait, plot)
	}
}
