package drawing

import (
	"bytes"
	"fmt"
	"html"
	"math"
	"math/cmplx"

	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// Past these limits nobody could read a ring.
const (
	// MaxVariables is the most variables, and the most agents, in an SVG.
	MaxVariables = 300
	// MaxLines is the most lines in an SVG: one for a pair of variables, and otherwise one for each variable of a constraint.
	MaxLines = 3000
)

// SVG draws the variables on a ring, in a sector for each owner. It fails only past the limits.
func SVG(p *dcop.Problem) ([]byte, error) {
	if len(p.Variables) > MaxVariables || len(p.Agents) > MaxVariables {
		return nil, fmt.Errorf("an SVG holds up to %d variables and as many agents, and the problem has %d and %d", MaxVariables, len(p.Variables), len(p.Agents))
	}
	links, lines := linksOf(p), 0
	for _, l := range links {
		if lines += len(l.scope); len(l.scope) == 2 {
			lines--
		}
	}
	if lines > MaxLines {
		return nil, fmt.Errorf("an SVG holds up to %d lines, and the constraints need %d", MaxLines, lines)
	}

	c := canvas{problem: p, ring: newRing(p), curves: map[[2]int]int{}}
	const head, foot = 36, 50
	half := math.Ceil(max(c.reach, 280))
	c.printf(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="%g %g %g %g" font-family="sans-serif" font-size="12">`, -half, -half-head, 2*half, 2*half+head+foot)
	c.printf(`<title>%s</title>`, text(p.Name, longText))
	c.printf(`<rect x="%g" y="%g" width="100%%" height="100%%" fill="white"/>`, -half, -half-head)
	c.printf(`<text y="%g" text-anchor="middle" font-size="17">%s</text>`, -half-10, text(p.Name, 2*shortText))
	for agent := range p.Agents {
		c.sector(agent)
	}
	for _, pairs := range []bool{true, false} { // no curve hides a square
		for _, l := range links {
			if (len(l.scope) == 2) == pairs {
				c.link(l)
			}
		}
	}
	for v := range p.Variables {
		c.variable(v)
	}
	c.legend(half + 10)
	c.printf(`</svg>`)
	return c.out.Bytes(), nil
}

// text is the only way by which a user's name enters an SVG.
func text(name string, most int) string { return html.EscapeString(legible(name, most)) }

// canvas is an SVG in the making.
type canvas struct {
	*ring
	problem *dcop.Problem
	curves  map[[2]int]int // how many join each pair so far
	out     bytes.Buffer
}

func (c *canvas) printf(format string, args ...any) { fmt.Fprintf(&c.out, format+"\n", args...) }

func (c *canvas) sector(agent int) {
	from, to := c.sectors[agent][0], c.sectors[agent][1]
	middle, name := (from+to)/2, c.problem.Agents[agent]
	// Two arcs make each edge, since one of over half a turn would be ambiguous.
	edge := func(radius, end float64, clockwise int) string {
		return fmt.Sprintf("A%.1f %.1[1]f 0 0 %[2]d %s A%.1[1]f %.1[1]f 0 0 %[2]d %[4]s", radius, clockwise, xy(cmplx.Rect(radius, middle)), xy(cmplx.Rect(radius, end)))
	}
	c.printf(`<g fill="%s"><title>%s</title>`, colourOf(agent), text(name, longText))
	c.printf(`<path fill-opacity="0.13" d="M%s %s L%s %s Z"/>`,
		xy(cmplx.Rect(c.outer, from)), edge(c.outer, to, 1), xy(cmplx.Rect(c.radius, to)), edge(c.radius, from, 0))
	c.label(name, c.outer+8, middle, ` font-weight="bold"`)
	c.printf(`</g>`)
}

func (c *canvas) variable(i int) {
	v, at := c.problem.Variables[i], c.seat(i)
	c.printf(`<g><title>%s</title><circle cx="%.1f" cy="%.1f" r="5" fill="%s"/>`, text(v.Name, longText), real(at), imag(at), colourOf(v.Agent))
	c.label(v.Name, c.radius+11, c.angles[i], "")
	c.printf(`</g>`)
}

// label writes a name just outside a radius, never upside down.
func (c *canvas) label(name string, radius, angle float64, style string) {
	anchor, turn := "start", angle*180/math.Pi
	switch {
	case c.level:
		anchor, turn = "middle", 0
		radius += textWidth(name)/2*math.Abs(math.Cos(angle)) + 7*math.Abs(math.Sin(angle))
	case math.Cos(angle) < 0:
		anchor, turn = "end", turn+180
	}
	c.printf(`<text transform="translate(%s) rotate(%.1f)" dy="4" text-anchor="%s"%s>%s</text>`, xy(cmplx.Rect(radius, angle)), turn, anchor, style, text(name, shortText))
}

func (c *canvas) link(l link) {
	c.printf(`<g %s><title>%s</title>`, l.stroke(), html.EscapeString(l.title(c.problem)))
	if len(l.scope) == 2 {
		u, v := l.scope[0], l.scope[1]
		c.printf(`<path d="M%s Q%s %s"/>`, xy(c.seat(u)), xy(c.bend(u, v, c.curves[[2]int{u, v}])), xy(c.seat(v)))
		c.curves[[2]int{u, v}]++
	} else {
		at := c.square(l.scope)
		for _, v := range l.scope {
			c.printf(`<path d="M%s L%s"/>`, xy(at), xy(c.seat(v)))
		}
		c.mark(at, l)
	}
	c.printf(`</g>`)
}

func (c *canvas) mark(at point, l link) {
	c.printf(`<rect x="%.1f" y="%.1f" width="8" height="8" stroke="white" stroke-width="1" stroke-dasharray="none" fill="%s"/>`, real(at)-4, imag(at)-4, l.colour())
}

func (l link) stroke() string {
	stroke := fmt.Sprintf(`fill="none" stroke="%s" stroke-width="%g"`, l.colour(), l.width())
	if l.holder != shared {
		stroke += ` stroke-dasharray="5 3"`
	}
	return stroke
}

func (c *canvas) legend(y float64) {
	plain := link{holder: shared}
	entry := func(at point, meaning string) {
		c.printf(`<text x="%g" y="%g">%s</text>`, real(at)+34, imag(at)+4, meaning)
	}
	line := func(at point, l link, meaning string) {
		c.printf(`<path %s d="M%s h28"/>`, l.stroke(), xy(at))
		entry(at, meaning)
	}
	line(complex(-260, y), plain, "constraint")
	line(complex(-260, y+20), link{holder: shared, hard: true}, "hard: forbids some values")
	line(complex(-10, y), link{}, "private, in its holder's colour")
	c.mark(complex(4, y+20), plain)
	entry(complex(-10, y+20), "on one variable, or on three or more")
}
