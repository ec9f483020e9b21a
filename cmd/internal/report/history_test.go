package report

import (
	"encoding/xml"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pcsyncbb/pcsyncbb/cmd/internal/experiment"
)

// story has 10 jobs a second on 1 node. From 10 s it has 3 nodes, which give 30 a second from 13 s.
// At 20 s one is killed, and its job ends 4 s later. At 30 s the load falls to nothing.
func story() history {
	var rows []row
	for _, part := range [][3]float64{{0, 13, 10}, {13, 20, 30}, {20, 30, 20}} {
		for i := 0.5; i < (part[1]-part[0])*part[2]; i++ {
			rows = append(rows, row{Start: part[0] + i/part[2] - 0.01, Wall: 0.01, Handling: &experiment.Handling{Attempts: 1}})
		}
	}
	rows = append(rows, row{Start: 19, Wall: 5, Handling: &experiment.Handling{Attempts: 2}}, row{Start: 1, Wall: 1, Status: experiment.CutOff, Handling: &experiment.Handling{}})
	return newHistory(
		&experiment.Study{Nodes: []int{1}, Elastic: &experiment.Elastic{Duration: 40 * time.Second, Jobs: 9, Load: []experiment.Load{{At: 30 * time.Second}}}},
		experiment.Record{
			Events:  []experiment.Event{{Start: 10, End: 11, Action: "add 2", Nodes: 3}, {Start: 20, End: 20, Action: "kill 1", Nodes: 2}},
			Samples: []experiment.Sample{{At: 1, Queued: 8}, {At: 45}},
		}, rows)
}

func TestTimeToRecover(t *testing.T) {
	h := story()
	// A window from 12.8 s has 2 jobs at the old rate and 14 at the new: four fifths of 20.
	for i, want := range []float64{1: 2.8, 2: 4, 3: 0} {
		if got, known := h.recovery(h.phases[i]); i > 0 && (known != (want > 0) || math.Abs(got-want) > 0.05) {
			t.Errorf("%s: got %v, %v; want about %v", h.phases[i].Action, got, known, want)
		}
	}
}

func TestRecoveryFromALoadSpansTheAutoscalersSteps(t *testing.T) {
	h := story()
	h.study.Elastic.Autoscale, h.study.Elastic.Load = &experiment.Autoscale{}, []experiment.Load{{At: 9 * time.Second, Jobs: 12}, {At: 20 * time.Second}}
	h = newHistory(h.study, h.record, h.rows)
	if got, known := h.recovery(h.phases[1]); !known || math.Abs(got-3.8) > 0.05 {
		t.Errorf("got %v, %v; want about 3.8", got, known)
	}
}

func TestLevelsLeaveOutStepsAndLulls(t *testing.T) {
	if got, want := story().levels(), []level{{1, 100, 10}, {2, 201, 10}, {3, 230, 9}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestPercentile(t *testing.T) {
	for percent, want := range map[int]float64{1: 1, 50: 2, 51: 3, 99: 4, 100: 4} {
		if got := percentile([]float64{1, 2, 3, 4}, percent); got != want {
			t.Errorf("%d%% is %v, want %v", percent, got, want)
		}
	}
}

func TestElasticPlots(t *testing.T) {
	older := story()
	older.record.Samples = nil
	for i := range older.rows {
		older.rows[i].Handling = nil
	}
	for queue, h := range map[bool]history{true: story(), false: older} {
		plots := h.sections()[0].plots
		for _, p := range plots {
			if svg := p.svg(); xml.Unmarshal([]byte(svg), new(struct{})) != nil || strings.Contains(svg, "NaN") {
				t.Errorf("%s is broken:\n%s", p.name, svg)
			}
		}
		svg := plots[0].svg()
		if len(plots) != 3 || strings.Contains(svg, ">Jobs in the queue<") != queue || !strings.Contains(svg, ">load 0<") || !strings.Contains(svg, ">kill 1<") {
			t.Errorf("of %d plots, the first is:\n%s", len(plots), svg)
		}
	}
}
