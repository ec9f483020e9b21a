//go:build unix

package cli

import (
	"fmt"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"github.com/pcsyncbb/pcsyncbb/cluster"
)

// signalNode sends a signal to a node, and returns its process id. After SIGKILL it waits for the end.
func signalNode(t *testing.T, dir, name string, signal syscall.Signal) int {
	t.Helper()
	pids, err := cluster.Local(dir).Running()
	pid := pids[name]
	if pid == 0 {
		t.Fatalf("%s is not running: %v", name, err)
	}
	if err := syscall.Kill(pid, signal); err != nil {
		t.Fatal(err)
	}
	for signal == syscall.SIGKILL && pids[name] != 0 {
		time.Sleep(10 * time.Millisecond)
		pids, _ = cluster.Local(dir).Running()
	}
	return pid
}

func TestGrowKeepsTheSettingsUnlessTold(t *testing.T) {
	dir, run := filepath.Join(t.TempDir(), "lab"), commands(t)
	run(exitBadInput, "from 0 to 1024", "cluster", "start", dir, "--cpus", "-1")
	defer run(exitOK, "", "cluster", "stop", dir)
	run(exitOK, "", "cluster", "start", dir, "--nodes", "1", "--capacity", "5", "--cpus", "1", "--metrics")
	for _, step := range []struct {
		flags []string
		want  cluster.NodeOptions
	}{
		{nil, cluster.NodeOptions{Capacity: 5, CPUs: 1, Metrics: true}},
		{[]string{"--metrics=false", "--cpus=0"}, cluster.NodeOptions{Capacity: 5}},
		{[]string{"--capacity=7"}, cluster.NodeOptions{Capacity: 7}},
	} {
		run(exitOK, "Started", append([]string{"cluster", "grow", dir}, step.flags...)...)
		if got, err := cluster.Local(dir).Newest(); err != nil || got != step.want {
			t.Errorf("grow %v: got %+v, %v; want %+v", step.flags, got, err, step.want)
		}
	}
}

func TestDeadNodeIsListedUntilItIsRemoved(t *testing.T) {
	dir, run := filepath.Join(t.TempDir(), "lab"), commands(t)
	defer run(exitOK, "", "cluster", "stop", dir)
	run(exitOK, "", "cluster", "start", dir, "--nodes", "2")
	pid := signalNode(t, dir, "node2", syscall.SIGKILL)
	run(exitOK, fmt.Sprintf("node2  dead   %d", pid), "cluster", "status", dir)
	run(exitOK, `"state": "dead"`, "cluster", "list", dir, "--json")
	run(exitOK, "Stopped node2 (dead already).", "cluster", "shrink", dir, "--name", "node2")
	run(exitBadInput, "no node", "cluster", "shrink", dir, "--name", "node2")
	signalNode(t, dir, "node1", syscall.SIGKILL)
	run(exitFailed, "node1  dead", "cluster", "list", dir)
	run(exitOK, "No local node", "cluster", "stop", dir)
	if dead, err := cluster.Local(dir).Dead(); len(dead) > 0 || err != nil {
		t.Errorf("after stop, %v are dead; error %v", dead, err)
	}
}

func TestStopKillsNodesThatHang(t *testing.T) {
	if testing.Short() {
		t.Skip("it waits for the nodes")
	}
	t.Parallel()
	dir, run := filepath.Join(t.TempDir(), "lab"), commands(t)
	run(exitOK, "", "cluster", "start", dir, "--nodes", "1")
	defer func() {
		if pids, _ := cluster.Local(dir).Running(); len(pids) > 0 {
			signalNode(t, dir, "node1", syscall.SIGKILL)
			t.Error("the node was left running")
		}
	}()
	signalNode(t, dir, "node1", syscall.SIGSTOP)
	run(exitOK, "Stopped node1 (killed", "cluster", "stop", dir)
}
