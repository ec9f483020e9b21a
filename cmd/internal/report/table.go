package report

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/pcsyncbb/pcsyncbb/cmd/internal/experiment"
)

type table struct {
	Head []string
	Rows [][]string
}

// paperTable is Table 1 of Tassa, Grinshpoun and Yanai (IJCAI 2019): by the number of parties,
// ℓ, gates, and the offline and online time of one comparison, with a machine for each party.
var paperTable = map[int][]string{
	5:  {"11", "184", "6.7 ms", "0.51 ms"},
	7:  {"13", "336", "12.4 ms", "0.85 ms"},
	9:  {"13", "448", "20.2 ms", "1.3 ms"},
	11: {"14", "610", "32.3 ms", "1.6 ms"},
	13: {"14", "732", "47.2 ms", "2.4 ms"},
	15: {"15", "924", "72.0 ms", "2.5 ms"},
	17: {"15", "1056", "94.3 ms", "2.7 ms"},
	19: {"16", "1278", "135.3 ms", "3.6 ms"},
}

// cells groups a panel's rows by their place on the x axis, and then by system and sweeps.
func (p panel) cells(visit func(place string, systems [][]row)) {
	for _, rows := range group(p.rows, p.x) {
		visit(p.x(rows[0]).label, group(rows, label))
	}
}

// mean writes the mean over the seeds of one cell, marked as its point is.
func (p panel) mean(rows []row, m measure, each bool) string {
	for _, at := range p.points(rows, m, each) {
		return []string{measured: "", extrapolated: "≈ ", cutOff: "> "}[at.mark] + m.unit.write(at.y)
	}
	return "–"
}

func (p panel) searchTable() table {
	t := table{Head: []string{p.xLabel, "system", "runs", "cut off or refused", "simulated, online", "with offline", "wall time", "comparisons"}}
	p.cells(func(place string, systems [][]row) {
		for _, rows := range systems {
			cut := where(rows, func(r row) bool { return r.Status == experiment.CutOff || refused(r) })
			t.Rows = append(t.Rows, []string{
				place, label(rows[0]), fmt.Sprint(len(rows)), fmt.Sprint(len(cut)),
				p.mean(rows, online, false), p.mean(rows, withOffline, false),
				p.mean(rows, wall, false), p.mean(rows, comparisons, false),
			})
		}
	})
	return t
}

func (p panel) comparatorTable() table {
	t := table{Head: []string{p.xLabel, "system", "ℓ", "gates", "offline, each", "online, each", "AND gates"}}
	offline := measure{unit: duration, value: func(r row) float64 { return r.Offline }}
	p.cells(func(place string, systems [][]row) {
		if published := paperTable[systems[0][0].Agents]; published != nil {
			t.Rows = append(t.Rows, slices.Concat([]string{place, "the paper's Table 1"}, published, []string{"–"}))
		}
		for _, all := range systems {
			rows := where(all, func(r row) bool { return r.Comparisons > 0 })
			if len(rows) == 0 {
				t.Rows = append(t.Rows, []string{place, all[0].System, "–", "–", "cut off", "cut off", "–"})
				continue
			}
			t.Rows = append(t.Rows, []string{
				place, rows[0].System, strconv.Itoa(rows[0].Bits), strconv.Itoa(rows[0].Gates),
				p.mean(rows, offline, true), p.mean(rows, online, true), strconv.Itoa(rows[0].Ands),
			})
		}
	})
	return t
}
