//go:build unix

package cli

import (
	"encoding/json"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// release is a copy of the files that the first release made.
type release struct {
	*testing.T
	dir string
}

func copyRelease(t *testing.T) release {
	r := release{t, t.TempDir()}
	err := os.CopyFS(r.dir, os.DirFS("testdata/released"))
	if err == nil {
		err = filepath.WalkDir(r.dir, func(path string, _ fs.DirEntry, err error) error {
			if err != nil || !strings.HasSuffix(path, ".key") {
				return err
			}
			return os.Chmod(path, 0o600)
		})
	}
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func (r release) read(name string) string { return string(studyRun{r.T, r.dir}.read(name)) }

// run returns the stdout of a command, which must succeed and print each of wants somewhere.
func (r release) run(args string, wants ...string) string {
	r.Helper()
	var stdout, stderr strings.Builder
	cmd := exec.Command("pcsyncbb", strings.Fields(args)...)
	cmd.Dir, cmd.Stdout, cmd.Stderr, cmd.Env = r.dir, &stdout, &stderr, append(os.Environ(), "GORACE=atexit_sleep_ms=0")
	err := cmd.Run()
	all := stdout.String() + stderr.String()
	if err != nil || slices.ContainsFunc(wants, func(want string) bool { return !strings.Contains(all, want) }) {
		r.Fatalf("%s: error %v, want %q in\n%s", args, err, wants, all)
	}
	return stdout.String()
}

// keepsKeys checks that JSON has every key that the release printed, at any depth.
func (r release) keepsKeys(name, now string) {
	r.Helper()
	have := jsonPaths("", []byte(now))
	for _, path := range jsonPaths("", []byte(r.read("json/"+name+".json"))) {
		if !slices.Contains(have, path) {
			r.Errorf("%s no longer prints %s", name, path)
		}
	}
}

func jsonPaths(prefix string, data []byte) (paths []string) {
	var object map[string]json.RawMessage
	var list []json.RawMessage
	_, _ = json.Unmarshal(data, &object), json.Unmarshal(data, &list) // at most one fits
	for key, value := range object {
		paths = append(append(paths, prefix+"."+key), jsonPaths(prefix+"."+key, value)...)
	}
	for _, item := range list {
		paths = append(paths, jsonPaths(prefix+"[]", item)...)
	}
	return paths
}

func TestReleasedCheckpointsResume(t *testing.T) {
	t.Parallel()
	r := copyRelease(t)
	const optimal = "Optimal assignment, cost 10:"
	r.run("solve --state-dir solve-finished problem.yaml", optimal, "after 39 rounds")
	// The tables narrow this width, and the checkpoints' digest covers the result.
	r.run("solve --state-dir solve-stopped --width 65536 --bounds none problem.yaml", optimal, "after 22 rounds")
}

// moveTo has the parties run a stored deployment of the same problem. Only their free ports are kept.
func (ps *parties) moveTo(dir string) {
	address, manifest := regexp.MustCompile(`127\.0\.0\.1:\d+`), filepath.Join(dir, "manifest.yaml")
	var moves []string
	for party, free := range address.FindAllString(ps.read(ps.manifest), -1) {
		moves = append(moves, address.FindAllString(ps.read(manifest), -1)[party], free)
		ps.configs[party] = filepath.Join(dir, ps.problem.Agents[party], "agent.yaml")
	}
	ps.edit(manifest, manifest, moves...)
}

func TestReleasedDeploymentResumes(t *testing.T) {
	t.Parallel()
	r := copyRelease(t)
	ps := splitProblem(t, filepath.Join(r.dir, "problem.yaml"))
	ps.moveTo(filepath.Join(r.dir, "deployment"))
	r.run("agent --check deployment/a0/agent.yaml", "digest is bcc35cdb3b90c8df.")

	// A fresh run would save other rounds under another attempt, and leave these files as they are.
	ps.startAll("--state-dir", "stopped")
	ps.endOptimal()
	if left, _ := filepath.Glob(ps.file(0, "stopped/*20-0ff2d37da1d62180.checkpoint")); len(left) > 0 {
		t.Errorf("the search did not resume: %s is still there", left)
	}
	ps.startAll("--state-dir", "finished")
	ps.endOptimal()
	if out := ps.running[0].stdout.String(); !strings.Contains(out, `"comparisons": 757,`) || !strings.Contains(out, `"cost": 10,`) {
		t.Errorf("this is not the stored answer:\n%s", out)
	}
}

func TestReleasedStudyGoesOn(t *testing.T) {
	t.Parallel()
	r := copyRelease(t)
	before := r.read("results/results.csv")
	r.run("experiment study.yaml --out results", "8 rows: 8 finished")
	if !strings.HasPrefix(r.read("results/results.csv"), before) || !strings.Contains(r.read("results/report.html"), "<table") {
		t.Error("a stored row has changed, or there is no report")
	}
	if row := (studyRun{t, filepath.Join(r.dir, "results")}).rows()[5]; row["problem"] != "problem.yaml" || row["cost"] != "10" {
		t.Errorf("the run that was killed gave %v", row)
	}
}

func TestReleasedClusterStartsAgain(t *testing.T) {
	t.Parallel()
	r := copyRelease(t)
	defer r.run("cluster stop lab")
	r.run("cluster start lab --nodes 1")
	r.keepsKeys("list", r.run("cluster list lab --json"))
	r.keepsKeys("solve", r.run("solve --json --cluster lab --state-dir solve-finished problem.yaml", `"cost": 10,`, "after 39 rounds"))
}

func TestReleasedFlagsAndKeysRemain(t *testing.T) {
	t.Parallel()
	r := copyRelease(t)
	have := flagsOf(newRoot())
	for line := range strings.Lines(r.read("flags.txt")) {
		if !slices.Contains(have, strings.TrimSpace(line)) {
			t.Errorf("this is gone: %s", line)
		}
	}
	r.keepsKeys("check", r.run("check --json problem.yaml"))
	r.keepsKeys("bench", r.run("bench --json --parties 3 --comparisons 10"))
}

// flagsOf lists a command and those below it, each with its flags' names and letters.
func flagsOf(cmd *cobra.Command) []string {
	lines := []string{cmd.CommandPath()}
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		line := cmd.CommandPath() + " --" + f.Name
		if lines = append(lines, line); f.Shorthand != "" {
			lines = append(lines, line+" -"+f.Shorthand)
		}
	})
	for _, sub := range cmd.Commands() {
		lines = append(lines, flagsOf(sub)...)
	}
	return lines
}
