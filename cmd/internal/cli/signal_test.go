//go:build unix

package cli

import (
	"bufio"
	"bytes"
	"context"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

func TestSignalPrintsTheBestSoFar(t *testing.T) {
	path := filepath.Join(t.TempDir(), "endless.yaml")
	if err := os.WriteFile(path, endlessProblem(), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM} {
		t.Run(signal.String(), func(t *testing.T) {
			ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
			defer cancel()
			var stdout bytes.Buffer
			cmd := exec.CommandContext(ctx, "pcsyncbb", "solve", "--json", "--log-level", "info", path)
			cmd.Stdout = &stdout
			stderr, err := cmd.StderrPipe()
			if err != nil {
				t.Fatal(err)
			}
			if err := cmd.Start(); err != nil {
				t.Fatal(err)
			}

			// Wait for a second improvement, by when every party has stored the first.
			logs := bufio.NewScanner(stderr)
			for logs.Scan() {
				if line := logs.Text(); strings.Contains(line, "found a better assignment") &&
					!strings.Contains(line, `"improvements":1,`) {
					break
				}
			}
			if err := cmd.Process.Signal(signal); err != nil {
				t.Error(err)
			}
			rest, _ := io.ReadAll(stderr)
			if code, err := exitCode(cmd.Wait()); err != nil || code != exitUnfinished {
				t.Fatalf("exit code %d, error %v; want %d\n%s", code, err, exitUnfinished, rest)
			}
			if got := checkPrinted(t, path, stdout.Bytes()); got.Status != "STOPPED" {
				t.Errorf("status %s, want STOPPED", got.Status)
			}
		})
	}
}
