// Package report turns an experiment's rows into one HTML page, which needs no network and no
// script, and into an SVG file for each of its plots.
package report

import (
	"bytes"
	_ "embed"
	"fmt"
	"html/template"
	"os"
	"path/filepath"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/cmd/internal/experiment"
	"github.com/pcsyncbb/pcsyncbb/internal/atomicfile"
)

//go:embed page.html
var pageText string

type page struct {
	*experiment.Folder
	Settings              string
	Tally, Gaps, Machines []string
	Bad                   []row
	Sections              []section
}

type section struct {
	Title, Note string
	Plots       []template.HTML
	Table, Gaps table
	plots       []plot
}

// Tally counts rows by status, as in "3 finished".
func Tally(rows []experiment.Row) (counts []string) {
	for _, same := range group(rows, func(r row) string { return r.Status }) {
		status := same[0].Status
		if status == experiment.CutOff {
			status = "cut off"
		}
		counts = append(counts, fmt.Sprint(len(same), " ", status))
	}
	return counts
}

// Write writes the report and the plots of the runs that a folder holds so far.
func Write(f *experiment.Folder) error {
	rows := f.Rows()
	p := page{Folder: f, Tally: Tally(rows), Gaps: Gaps(f), Settings: f.Text()}
	var good []row
	for _, r := range rows {
		if r.Bad() {
			p.Bad = append(p.Bad, r)
		} else {
			good = append(good, r)
		}
	}
	for _, r := range f.Records {
		if !slices.Contains(p.Machines, r.Machine) {
			p.Machines = append(p.Machines, r.Machine)
		}
	}
	p.Sections = sections(f, good)
	if err := p.draw(filepath.Join(f.Dir, experiment.PlotsDir)); err != nil {
		return err
	}
	var out bytes.Buffer
	if err := template.Must(template.New("page").Parse(pageText)).Execute(&out, p); err != nil {
		return err
	}
	return atomicfile.Write(filepath.Join(f.Dir, experiment.ReportFile), out.Bytes(), 0o644)
}

func sections(f *experiment.Folder, rows []row) (list []section) {
	if f.Elastic != nil && len(rows) > 0 {
		return newHistory(f.Study, f.Records[0], rows).sections()
	}
	for _, p := range panels(rows) {
		s := section{Title: p.title, plots: p.plots(f.Study)}
		if len(f.Parties) > 0 {
			s.Table = p.comparatorTable()
		} else {
			s.Table = p.searchTable()
		}
		if f.Inexact() {
			s.plots, s.Gaps = append(p.qualityPlots(f.Study), s.plots...), p.gapTable()
		}
		list = append(list, s)
	}
	return list
}

// draw puts each plot in its section and in a file. Files and titles of later sections carry their number.
func (p *page) draw(dir string) error {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	for i := range p.Sections {
		s := &p.Sections[i]
		for _, plot := range s.plots {
			if plot.title = p.Title + ". " + plot.title; i > 0 {
				plot.title += fmt.Sprintf(" (%d)", i+1)
				plot.name += fmt.Sprint("-", i+1)
			}
			svg := plot.svg() // it escapes all its text
			s.Plots = append(s.Plots, template.HTML(svg))
			if err := atomicfile.Write(filepath.Join(dir, plot.name+".svg"), []byte(svg), 0o644); err != nil {
				return err
			}
		}
	}
	return nil
}
