//go:build !race

package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/cluster"
)

const asHost = "PCSYNCBB_TEST_AS_HOST"

func TestMain(m *testing.M) {
	if os.Getenv(asHost) != "" {
		main()
		return
	}
	m.Run()
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

type process struct {
	*exec.Cmd
	in  io.WriteCloser
	out *bufio.Reader
	log strings.Builder
}

func start(t *testing.T, dir, name string) *process {
	p := &process{Cmd: exec.CommandContext(t.Context(), must(os.Executable()), name, name+".key", "peers.json")}
	p.Dir, p.Env, p.Stderr = dir, append(os.Environ(), asHost+"=1"), &p.log
	p.in, p.out = must(p.StdinPipe()), bufio.NewReader(must(p.StdoutPipe()))
	if err := p.Start(); err != nil {
		t.Fatal(err)
	}
	return p
}

func TestProcessesSolveEachWeekAndOutliveAPeersRestart(t *testing.T) {
	dir, names := t.TempDir(), []string{"Harbour", "Hillside", "Old Town"}
	var peers []peer
	var probes []net.Listener
	for _, name := range names {
		probe := must(net.Listen("tcp", "127.0.0.1:0"))
		probes, peers = append(probes, probe), append(peers, peer{name, probe.Addr().String(), must(cluster.GenerateKey(filepath.Join(dir, name+".key")))})
	}
	if err := os.WriteFile(filepath.Join(dir, "peers.json"), must(json.Marshal(peers)), 0o600); err != nil {
		t.Fatal(err)
	}
	var hosts []*process
	for i, name := range names {
		_ = probes[i].Close()
		hosts = append(hosts, start(t, dir, name))
	}
	nights := []string{"Friday", "Saturday", "Sunday"}
	const weeks = 6
	for w := range weeks {
		if w == 3 {
			_ = hosts[1].Process.Kill()
			_ = hosts[1].Wait()
			hosts[1] = start(t, dir, names[1])
		}
		// Each clinic has one cheap night, which changes every week. All exit straight after the last.
		for i, h := range hosts {
			overtime := `{"Friday": 900, "Saturday": 900, "Sunday": 900}`
			overtime = strings.Replace(overtime, nights[(i+w)%3]+`": 900`, nights[(i+w)%3]+`": 100`, 1)
			must(fmt.Fprintf(h.in, `{"week": "%d", "overtime": %s}`, w, overtime))
			if w == weeks-1 {
				_ = h.in.Close()
			}
		}
		for i, h := range hosts {
			want := fmt.Sprintf("Week %d: %s is on call on %s.\n", w, names[i], nights[(i+w)%3])
			if got, _ := h.out.ReadString('\n'); got != want {
				_ = h.Process.Kill()
				t.Fatalf("got %q, want %q: %v\n%s", got, want, h.Wait(), &h.log)
			}
		}
	}
	for _, h := range hosts {
		if err := h.Wait(); err != nil {
			t.Errorf("%v\n%s", err, &h.log)
		}
	}
}
