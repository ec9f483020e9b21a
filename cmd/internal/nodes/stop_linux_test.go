//go:build !race

package nodes_test

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"
)

func TestKillSparesAStrangerWithTheNodesID(t *testing.T) {
	c := start(t, 1, 0)
	stranger := exec.CommandContext(t.Context(), "sleep", "60")
	must(t, stranger.Start())
	must(t, os.WriteFile(filepath.Join(c.Dir, "nodes", "node1", "running.yaml"),
		fmt.Appendf(nil, "version: 1\nname: node1\npid: %d\ngossip: 127.0.0.1:1\n", stranger.Process.Pid), 0o600))
	ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
	defer cancel()
	if c.Kill(ctx, "node1") == nil {
		t.Error("a node that lives was reported gone")
	}
	_ = stranger.Process.Signal(syscall.SIGTERM)
	if err := stranger.Wait(); err == nil || err.Error() != "signal: terminated" {
		t.Errorf("the stranger ended with %v", err)
	}
}
