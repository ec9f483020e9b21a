//go:build unix

package cli

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/pcsyncbb/pcsyncbb/cluster"
)

func TestNodesFindTheOptimumOfEachFamily(t *testing.T) {
	if testing.Short() {
		t.Skip("it starts many processes")
	}
	for file, want := range map[string]string{"random-n7-p30-s1.yaml": "105", "coloring-n13-p40-s3.yaml": "30"} {
		path := sharedPath(t, "bench", file)
		output, err := exec.CommandContext(t.Context(), "pcsyncbb", "solve", "--json", "--nodes", "3", path).Output()
		if err != nil {
			t.Fatalf("%s: %v: %s", file, err, output)
		}
		if got := checkPrinted(t, path, output); got.Status != "FINISHED" || got.Cost.String() != want {
			t.Errorf("%s: %s at %s, want FINISHED at %s", file, got.Status, got.Cost, want)
		}
	}
}

func TestNodesEndWithTheirParent(t *testing.T) {
	path := filepath.Join(t.TempDir(), "endless.yaml")
	if err := os.WriteFile(path, endlessProblem(), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGKILL} {
		t.Run(signal.String(), func(t *testing.T) {
			temp := t.TempDir()
			var stdout bytes.Buffer
			cmd := exec.CommandContext(t.Context(), "pcsyncbb", "solve", "--json", "--nodes", "3", "--threshold", "1", "--log-level", "info", path)
			cmd.Env, cmd.Stdout, cmd.SysProcAttr = append(os.Environ(), "TMPDIR="+temp), &stdout, &syscall.SysProcAttr{Setpgid: true}
			stderr, err := cmd.StderrPipe()
			if err == nil {
				err = cmd.Start()
			}
			if err != nil {
				t.Fatal(err)
			}
			for logs := bufio.NewScanner(stderr); logs.Scan() && !strings.Contains(logs.Text(), "found a better assignment"); {
			}
			dirs, _ := filepath.Glob(filepath.Join(temp, "*"))
			pids, err := cluster.Local(strings.Join(dirs, "")).Running()
			if err != nil || len(pids) != 3 {
				t.Fatalf("nodes %v in %v, error %v", pids, dirs, err)
			}
			// A terminal signals the whole group.
			if err := syscall.Kill(-cmd.Process.Pid, signal); err != nil {
				t.Error(err)
			}
			rest, _ := io.ReadAll(stderr)
			if code, _ := exitCode(cmd.Wait()); signal == syscall.SIGINT {
				if got := checkPrinted(t, path, stdout.Bytes()); code != exitUnfinished || got.Status != "STOPPED" {
					t.Errorf("exit code %d, status %s\n%s", code, got.Status, rest)
				}
			}
			for deadline := time.Now().Add(time.Minute); ; time.Sleep(20 * time.Millisecond) {
				left, _ := filepath.Glob(filepath.Join(temp, "*"))
				for name, pid := range pids {
					// An orphan stays a zombie where nothing reaps it.
					state, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
					if syscall.Kill(pid, 0) == nil && !bytes.Contains(state, []byte(") Z ")) {
						left = append(left, name)
					}
				}
				if len(left) == 0 {
					break
				} else if time.Now().After(deadline) {
					t.Fatalf("left behind: %v", left)
				}
			}
		})
	}
}

// commands gives a function that runs a command, and checks its exit code and a part of its output.
func commands(t *testing.T) func(code int, want string, args ...string) {
	return func(code int, want string, args ...string) {
		t.Helper()
		cmd := exec.Command("pcsyncbb", args...)
		cmd.Env = append(os.Environ(), "GORACE=atexit_sleep_ms=0")
		output, err := cmd.CombinedOutput()
		if got, err := exitCode(err); err != nil || got != code || !strings.Contains(string(output), want) {
			t.Fatalf("%v: exit code %d, error %v; want %d and %q in\n%s", args, got, err, code, want, output)
		}
	}
}

// The cluster outlives each command, so this test stops it whatever happens, as a script could not.
func TestClusterCommands(t *testing.T) {
	dir, run := filepath.Join(t.TempDir(), "lab"), commands(t)
	run(exitBadInput, "holds no cluster", "cluster", "list", dir)
	run(exitBadInput, "holds no cluster", "solve", "--cluster", dir, examplePath)
	run(exitBadInput, "holds other files", "cluster", "start", "testdata")
	defer run(exitOK, "", "cluster", "stop", dir)
	run(exitOK, "Started node1, node2.", "cluster", "start", dir, "--nodes", "2")
	run(exitBadInput, "is running already", "cluster", "start", dir)
	run(exitBadInput, "another node is using", "node", filepath.Join(dir, "nodes", "node1", "node.yaml"))
	run(exitBadInput, "at most 100 nodes", "cluster", "grow", dir, "--nodes", "99")
	run(exitOK, "has 3 nodes", "cluster", "grow", dir, "--metrics")
	run(exitOK, "/metrics\n\nNo jobs.", "cluster", "list", dir)
	run(exitOK, "Stopped node1.", "cluster", "shrink", dir, "--name", "node1")
	run(exitOK, "Optimal assignment, cost 9", "solve", "--cluster", dir, examplePath)
	run(exitOK, `"nodes":2`, "solve", "--cluster", dir, "--spread", "--log-level", "info", examplePath)
	run(exitOK, "Stopped node3.", "cluster", "shrink", dir)
	run(exitBadInput, "would leave no node", "cluster", "shrink", dir)
	run(exitOK, `"name": "node2"`, "cluster", "list", dir, "--json")
	run(exitOK, "has 0 nodes", "cluster", "stop", dir)
	run(exitFailed, "no node is running", "solve", "--cluster", dir, examplePath)
}
