package report

import (
	"bytes"
	"context"
	"encoding/xml"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pcsyncbb/pcsyncbb/cmd/internal/experiment"
)

const hostile = `</text></svg><script>x()</script>&` + "\x01"

// written returns the folder of a report in which every name is markup.
func written(t *testing.T) string {
	study, err := experiment.Read("../experiment/testdata/study.yaml", 0, 0)
	if err != nil {
		t.Fatal(err)
	}
	study.Title, study.Systems[1].Name = hostile, hostile
	rows := []row{{System: hostile, Status: experiment.Failed, Error: hostile}}
	for agents, status := range []string{3: experiment.Finished, experiment.CutOff} {
		if status != "" {
			rows = append(rows, row{System: hostile, Problem: hostile, Agents: agents, Status: status, Online: 1, Offline: 100, Wall: 2})
		}
	}
	f := &experiment.Folder{Plan: &experiment.Plan{Study: study}, Dir: t.TempDir(), Records: []experiment.Record{{Machine: hostile, Rows: rows}}}
	if err := Write(f); err != nil {
		t.Fatal(err)
	}
	return f.Dir
}

func TestPlotFilesAreXML(t *testing.T) {
	dir := written(t)
	for _, m := range measures {
		data, err := os.ReadFile(filepath.Join(dir, experiment.PlotsDir, m.name+".svg"))
		var svg struct {
			Texts []string `xml:"text"`
		}
		if err == nil {
			err = xml.Unmarshal(data, &svg)
		}
		if err != nil || !slices.ContainsFunc(svg.Texts, func(text string) bool { return strings.HasPrefix(text, hostile[:15]) }) {
			t.Errorf("%s: %v; its texts are %q", m.name, err, svg.Texts)
		}
	}
}

func TestPointsAreMeansWithTheWeakestMark(t *testing.T) {
	rows := []row{
		{Agents: 5, Online: 1, Status: experiment.CutOff}, {Agents: 5, Online: 1, Status: experiment.CutOff, ExtrapolatedOnline: 9},
		{Agents: 4, Online: 2}, {Agents: 4, Online: 1, Status: experiment.CutOff, ExtrapolatedOnline: 8},
		{Agents: 3, Online: 1}, {Agents: 3, Online: 3},
		{Agents: 6, Status: experiment.CutOff},
	}
	want := []point{{3, 2, 1, 3, measured}, {4, 5, 2, 8, extrapolated}, {5, 5, 1, 9, cutOff}}
	if got := panels(rows)[0].points(rows, measures[0], false); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestPanelsNeverMixSettings(t *testing.T) {
	var got []string
	for _, p := range panels([]row{
		{Problem: "random", Agents: 5, Nodes: 2}, {Problem: "random", Agents: 6, Nodes: 2}, {Problem: "random", Agents: 5, Latency: 0.02},
		{Problem: "a.yaml", Agents: 3}, {Problem: "b.yaml", Agents: 3},
	}) {
		got = append(got, p.title+" / "+p.xLabel)
	}
	if want := []string{"random, nodes 2 / agents", "random, latency (ms) 20 / agents", "by problem / problem"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAxesHoldTheirValues(t *testing.T) {
	for _, values := range [][]float64{{0}, {1}, {0.003, 0.007}, {7e-6, 0, 3e9}, {99, 100}, {1e-9, 1e15}} {
		a := fit(values, true, duration)
		for _, v := range values {
			if f := a.fraction(v); !(f >= 0 && f <= 1.000001) || len(a.ticks) < 2 || len(a.ticks) > 15 {
				t.Errorf("%v is at %v on %+v", v, f, a)
			}
		}
	}
}

// browse returns a page as Chromium has built it, and whether anything reached its console.
func browse(t *testing.T, path string) (dom string, logged bool) {
	program, err := exec.LookPath("chromium")
	if err != nil || testing.Short() {
		t.Skip("this needs chromium, and no -short")
	}
	args := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--user-data-dir=" + t.TempDir(), "--enable-logging=stderr", "--dump-dom",
	}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox") // it does not start as root otherwise
	}
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	defer cancel()
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, program, append(args, path)...)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v\n%s", err, &stderr)
	}
	return string(out), strings.Contains(stderr.String(), ":CONSOLE")
}

func TestReportInABrowser(t *testing.T) {
	dir := written(t)
	dom, logged := browse(t, filepath.Join(dir, experiment.ReportFile))
	if logged {
		t.Error("the console has a message")
	}
	if plots := strings.Count(dom, "<svg "); plots != len(measures) || !strings.Contains(dom, `class="point"`) {
		t.Errorf("the page has %d plots, want %d with points", plots, len(measures))
	}
	if strings.Contains(dom, "<script") || !strings.Contains(dom, "&lt;script&gt;") {
		t.Error("a name did not stay text")
	}

	broken := filepath.Join(dir, "broken.html")
	if err := os.WriteFile(broken, []byte(`<svg><circle cx="NaN"/></svg>`), 0o600); err != nil {
		t.Fatal(err)
	}
	if _, logged := browse(t, broken); !logged {
		t.Error("the test does not see the console: a broken plot went unnoticed")
	}
}
