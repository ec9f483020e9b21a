package report

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/cmd/internal/experiment"
)

func TestOnlyMeasuredPointsHaveASolidLine(t *testing.T) {
	for _, c := range []struct {
		marks         []mark
		solid, dashed int
	}{
		{[]mark{measured, measured, measured}, 2, 0},
		{[]mark{measured, cutOff, measured}, 0, 0},
		{[]mark{measured, extrapolated, extrapolated, cutOff, cutOff}, 0, 2},
	} {
		var s series
		for i, m := range c.marks {
			s.points = append(s.points, point{x: float64(i), y: 1, mark: m})
		}
		out := canvas{x: axis{high: 5}, y: axis{high: 1}}
		out.draw(s, 0)
		if solid, dashed := strings.Count(out.String(), stroke(false)+"/>"), strings.Count(out.String(), stroke(true)); solid != c.solid || dashed != c.dashed {
			t.Errorf("%v has %d solid and %d dashed lines, want %d and %d", c.marks, solid, dashed, c.solid, c.dashed)
		}
	}
}

func TestRefusalsAndInexactAnswersShow(t *testing.T) {
	study := &experiment.Study{Systems: []experiment.System{{Name: "a", Algorithm: actors.Anneal}}}
	s := panels([]row{
		{System: "a", Agents: 5, Online: 2}, {System: "a", Agents: 5, Status: experiment.Refused}, {System: "a", Agents: 9, Status: experiment.Refused},
	})[0].plots(study)[0].series[0]
	if s.name != "a (not exact), refused at 9" || !slices.Equal(s.points, []point{{5, 2, 2, 2, cutOff}}) {
		t.Errorf("got %+v", s)
	}
}

func TestSystemsKeepTheirStyle(t *testing.T) {
	all := []experiment.System{
		{Width: 16}, {}, {Preset: "paper"}, {Algorithm: actors.Elimination}, {Algorithm: actors.Anneal},
		{Algorithm: actors.Auto}, {Algorithm: actors.SyncBB}, {Algorithm: actors.PSyncBB},
	}
	together := styles(all)
	for i := 1; i < len(all); i++ {
		if alone := styles(all[i : i+1])[0]; alone != together[i] {
			t.Errorf("%+v has style %d alone and %d among others", all[i], alone, together[i])
		}
	}
	for _, list := range [][]style{together, styles(make([]experiment.System, len(all)))} {
		seen := map[string]bool{}
		for _, s := range list {
			seen[looks[s].colour], seen[looks[s].shape] = true, true
		}
		if len(seen) != 2*len(all) {
			t.Errorf("two of %v share a colour or a shape", list)
		}
	}
}

func TestTimeAxesReadAsPeopleSpeak(t *testing.T) {
	for want, values := range map[string][]float64{
		"1 ms,10 ms,100 ms,1 s,10 s,1 min,10 min,1 h,1 day,10 days,100 days,1 year,10 years": {0.002, 1e8},
		"10 min,1 h,1 day":                  {700, 50_000},
		"0,30 min,1 h,1.5 h,2 h,2.5 h,3 h":  {5000, 10_000},
		"0,10 s,20 s,30 s,40 s,50 s":        {45},
		"100 µs,1 ms,10 ms,100 ms,1 s,10 s": {2e-4, 2},
	} {
		var labels []string
		for _, tick := range fit(values, true, duration).ticks {
			labels = append(labels, tick.label)
		}
		if got := strings.Join(labels, ","); got != want {
			t.Errorf("%v: got %s, want %s", values, got, want)
		}
	}
}

func TestEachPlotHasItsOwnTitleAndGround(t *testing.T) {
	seen := map[string]bool{}
	for _, title := range []string{"One study", "Another"} {
		study := &experiment.Study{Title: title, Systems: []experiment.System{{}}}
		f := &experiment.Folder{Plan: &experiment.Plan{Study: study}}
		p := page{Folder: f, Sections: sections(f, []row{{Problem: "a", Agents: 3}, {Problem: "a", Agents: 4}, {Problem: "b", Agents: 3}, {Problem: "b", Agents: 4}})}
		if err := p.draw(t.TempDir()); err != nil {
			t.Fatal(err)
		}
		for _, s := range p.Sections {
			for _, svg := range s.Plots {
				seen[regexp.MustCompile(`font-weight="bold">([^<]*)`).FindStringSubmatch(string(svg))[1]] = true
				if !strings.Contains(string(svg), `</title><rect width="100%" height="100%" fill="#fff"/>`) {
					t.Error("a dark page would show through")
				}
			}
		}
	}
	if len(seen) != 4*len(measures) {
		t.Errorf("%d plots have the titles %v", 4*len(measures), seen)
	}
}

func TestLegendStandsUnderTheData(t *testing.T) {
	name := strings.Repeat("long ", 12)
	p := plot{title: name + name, x: axis{high: 1}, unit: plain, series: []series{{name: name, points: []point{{}, {x: 1, y: 1}}}}}
	svg := p.svg()
	heights := regexp.MustCompile(`translate\(\S+ (\S+)\)`).FindAllStringSubmatch(svg, -1)
	lowest, _ := strconv.ParseFloat(heights[0][1], 64)
	legend, _ := strconv.ParseFloat(heights[2][1], 64)
	if legend < lowest+2*lineHeight || strings.Contains(svg, "…") {
		t.Errorf("the legend is at %v and the axis at %v, or text was cut:\n%s", legend, lowest, svg)
	}
}
