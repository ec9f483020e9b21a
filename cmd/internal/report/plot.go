package report

import (
	"cmp"
	"fmt"
	"html"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// mark says how far a point can be trusted. A later one outweighs an earlier.
type mark int

const (
	measured mark = iota
	extrapolated
	cutOff
)

// point is a mean, and the range of what it is the mean of.
type point struct {
	x, y, low, high float64
	mark            mark
}

type series struct {
	name  string
	style style
	// dashed is for a line that was not measured, and loose leaves the line out.
	dashed, loose bool
	// bare leaves the markers out.
	bare   bool
	points []point
}

// strip is a low frame above a plot, for a count on the same x axis.
type strip struct {
	title string
	series
}

type plot struct {
	// name is that of its file.
	name, title, subtitle, xLabel string
	x                             axis
	unit                          unit
	// linear forbids a logarithmic y axis.
	linear bool
	series []series
	// strips stand above the frame, whose title is yLabel.
	strips []strip
	yLabel string
	// events are drawn as upright lines.
	events []tick
	// cutOffMeans, if not empty, replaces that mark's meaning, and takes away its arrow.
	cutOffMeans string
}

// The frame of a plot, in pixels.
const (
	width       = 640.0
	left, right = 72.0, 612.0
	frameHeight = 300.0
	// The events' names come first, and each frame has a line for its title.
	eventsHeight, stripHeight, stripGap, underStrips = 36.0, 84.0, 34.0, 190.0
	lineHeight                                       = 19.0
	// letter is about the width of a character.
	letter = 7.0
)

type canvas struct {
	strings.Builder
	x, y axis
	// top and bottom are those of the frame that is being drawn.
	top, bottom float64
	// arrows is set if a point that was cut off is a lower bound.
	arrows bool
}

func (c *canvas) px(v float64) float64 { return left + c.x.fraction(v)*(right-left) }
func (c *canvas) py(v float64) float64 { return c.bottom - c.y.fraction(v)*(c.bottom-c.top) }

func (c *canvas) line(x1, y1, x2, y2 float64, colour, attributes string) {
	fmt.Fprintf(&c.Builder, `<path d="M%.1f %.1fL%.1f %.1f" stroke="%s" %s/>`+"\n", x1, y1, x2, y2, colour, attributes)
}

// text writes at most room characters. The middle of a longer text gives way, since names often differ at the end.
func (c *canvas) text(x, y float64, text string, room int, attributes string) {
	if runes := []rune(text); len(runes) > room {
		text = string(runes[:room/2]) + "…" + string(runes[len(runes)-(room-1)/2:])
	}
	fmt.Fprintf(&c.Builder, `<text x="%.1f" y="%.1f" %s>%s</text>`+"\n", x, y, attributes, escape(text))
}

// escape makes text safe in XML, which has no place for control characters.
func escape(text string) string {
	return html.EscapeString(strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) {
			return utf8.RuneError
		}
		return r
	}, text))
}

// wrap writes text in up to three lines of at most room characters, and returns the height of the next line.
func (c *canvas) wrap(y float64, text string, room int, attributes string) float64 {
	var lines []string
	for _, word := range strings.Fields(text) {
		if last := len(lines) - 1; last == 2 || last >= 0 && utf8.RuneCountInString(lines[last]+word) < room {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	for _, line := range lines {
		c.text(12, y, line, room, attributes)
		y += lineHeight
	}
	return y
}

// marker is filled only for a point that was measured.
func (c *canvas) marker(x, y float64, m mark, s style, scale float64) {
	look, fill := looks[s], "#fff"
	if m == measured {
		fill = look.colour
	} else if m == cutOff && c.arrows {
		look.shape += "M0-5v-9m-3.5 4l3.5-4l3.5 4l-3.5-4"
	}
	fmt.Fprintf(&c.Builder, `<path class="point" transform="translate(%.1f %.1f) scale(%v)" d="%s" fill="%s" stroke="%s" stroke-width="1.4"/>`+"\n",
		x, y, scale, look.shape, fill, look.colour)
}

func stroke(dashed bool) string {
	if dashed {
		return `stroke-width="1.8" stroke-dasharray="5 4"`
	}
	return `stroke-width="1.8"`
}

// svg draws the plot as a document that can also stand inside a page. Its own white ground keeps it readable on a dark one.
func (p plot) svg() string {
	var values []float64
	for _, s := range p.series {
		for _, at := range s.points {
			values = append(values, at.low, at.y, at.high)
		}
	}
	c, scale := &canvas{x: p.x, arrows: p.cutOffMeans == ""}, fit(values, !p.linear, p.unit)
	if scale.log {
		p.yLabel += " (log scale)"
	}
	if p.x.log {
		p.xLabel += " (log scale)"
	}
	top := c.wrap(c.wrap(22, p.title, 66, `font-size="15" font-weight="bold"`), p.subtitle, 92, `fill="#555"`)
	if len(p.events) > 0 {
		c.top = eventsHeight
	}
	c.top += top + lineHeight
	c.bottom = c.top + frameHeight
	for _, s := range p.strips {
		c.bottom = c.top + stripHeight
		c.frame(s.title, counting(s.points, 4))
		c.draw(s.series, 0)
		c.top, c.bottom = c.bottom+stripGap, c.bottom+stripGap+underStrips
	}
	c.frame(p.yLabel, scale)
	y := c.xTicks()
	c.text((left+right)/2, y, p.xLabel, 60, `text-anchor="middle"`)
	for i, e := range p.events {
		x, y := c.px(e.at), top+2+float64(i%2)*14
		c.line(x, y-10, x, c.bottom, "#777", `stroke-dasharray="2 3"`)
		c.text(min(x+4, width-letter*float64(len(e.label))), y, e.label, 20, `fill="#555"`)
	}
	for i, s := range p.series {
		// Series stand a little apart, so that equal values do not hide each other.
		c.draw(s, 2.5*(float64(i)-float64(len(p.series)-1)/2))
	}
	height := c.legend(p, y+lineHeight+6)
	return fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %.0f %.0f" width="%[1]v" height="%[2]v" role="img" font-family="sans-serif" font-size="12.5">
<title>%[3]s</title><rect width="100%%" height="100%%" fill="#fff"/>
%[4]s</svg>
`, width, height, escape(p.title+". "+p.subtitle), c.String())
}

// frame draws the grid of a y axis, which the next series then use.
func (c *canvas) frame(title string, y axis) {
	if c.y = y; title != "" {
		c.text(12, c.top-11, title, 60, `font-weight="bold"`)
	}
	for _, t := range y.ticks {
		c.line(left, c.py(t.at), right, c.py(t.at), "#e2e2e2", "")
		c.text(left-7, c.py(t.at)+4, t.label, 10, `text-anchor="end"`)
	}
	c.line(left, c.bottom, right, c.bottom, "#555", "")
}

// xTicks labels the x axis, aslant if the labels are long, and returns the height of the next line.
func (c *canvas) xTicks() float64 {
	longest, bottom := 0, c.bottom
	for _, t := range c.x.ticks {
		longest = max(longest, utf8.RuneCountInString(t.label))
	}
	slanted := longest > 7
	gap, next, free := float64(longest+1)*letter, bottom+38, 0.0
	if slanted {
		gap, next = lineHeight, bottom+38+float64(min(longest, 24))*letter*0.8
	}
	for _, t := range c.x.ticks {
		x := c.px(t.at)
		if c.line(x, bottom, x, bottom+4, "#555", ""); x < free {
			continue
		}
		if free = x + gap; slanted {
			c.text(x, bottom+16, t.label, 24, fmt.Sprintf(`text-anchor="end" transform="rotate(-55 %.1f %.1f)"`, x, bottom+16))
		} else {
			c.text(x, bottom+18, t.label, 24, `text-anchor="middle"`)
		}
	}
	return next
}

// draw joins no point that was cut off, and dashes the way to one that was extrapolated.
func (c *canvas) draw(s series, shift float64) {
	colour, scale := looks[s.style].colour, 1.0
	if len(s.points) > 50 {
		scale = 0.4
	}
	for i, at := range s.points {
		x := c.px(at.x) + shift
		if at.high > at.low {
			c.line(x, c.py(at.low), x, c.py(at.high), colour, `stroke-width="2" opacity="0.4"`)
		}
		if i == 0 || s.loose {
			continue
		}
		if before := s.points[i-1]; max(before.mark, at.mark) != cutOff {
			c.line(c.px(before.x)+shift, c.py(before.y), x, c.py(at.y), colour, stroke(s.dashed || max(before.mark, at.mark) == extrapolated))
		}
	}
	if s.bare {
		return
	}
	for _, at := range s.points {
		c.marker(c.px(at.x)+shift, c.py(at.y), at.mark, s.style, scale)
	}
}

// legend stands under the frame. It names the series, explains the marks in use, and returns the plot's height.
func (c *canvas) legend(p plot, y float64) float64 {
	all := p.series
	rows, room := (len(all)+1)/2, 40
	if slices.ContainsFunc(all, func(s series) bool { return utf8.RuneCountInString(s.name) > room }) {
		rows, room = len(all), 84
	}
	for i, s := range all {
		x, y := 12+float64(i/rows)*width/2, y+float64(i%rows)*lineHeight
		if !s.loose {
			c.line(x, y-4, x+28, y-4, looks[s.style].colour, stroke(s.dashed))
		}
		if !s.bare {
			c.marker(x+14, y-4, measured, s.style, 1)
		}
		c.text(x+35, y, s.name, room, "")
	}
	y += float64(rows) * lineHeight
	for m, meaning := range []string{
		extrapolated: "hollow: extrapolated from a run that was cut off, for at least one seed",
		cutOff:       cmp.Or(p.cutOffMeans, "arrow: cut off or refused, for at least one seed; expect more than this"),
	} {
		if meaning != "" && slices.ContainsFunc(all, func(s series) bool {
			return slices.ContainsFunc(s.points, func(p point) bool { return p.mark == mark(m) })
		}) {
			c.marker(26, y-4, mark(m), grey, 0.8)
			c.text(47, y, meaning, 80, `fill="#555"`)
			y += lineHeight
		}
	}
	return y - 6
}
