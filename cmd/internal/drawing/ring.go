package drawing

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"golang.org/x/text/width"

	"github.com/pcsyncbb/pcsyncbb/dcop"
)

const (
	// shortText is the most characters of a name on the ring.
	shortText = 24
	// fewSeats is the most seats whose names are written level, and not along the radius.
	fewSeats = 16
	// ownerGap is the space between two owners, in seats.
	ownerGap = 0.3
)

// point is a place in pixels from the ring's centre: x is the real part, and y, downwards, the imaginary.
type point = complex128

func xy(p point) string { return fmt.Sprintf("%.1f %.1f", real(p), imag(p)) }

func scaled(p point, by float64) point { return p * complex(by, 0) }

// ring seats the variables on a circle, each owner's side by side. An owner of none gets an empty seat.
type ring struct {
	// radius is the circle's. The variables' names lie between it and outer, and the owners' between that and reach.
	radius, outer, reach float64
	level                bool
	angles               []float64    // of each variable
	sectors              [][2]float64 // the first and last angle of each owner
	squares              []point
}

func newRing(p *dcop.Problem) *ring {
	r := &ring{angles: make([]float64, len(p.Variables))}
	lists, seats, names, owners := owned(p), 0, 0.0, 0.0
	for agent, variables := range lists {
		seats, owners = seats+max(1, len(variables)), max(owners, textWidth(p.Agents[agent]))
	}
	for _, v := range p.Variables {
		names = max(names, textWidth(v.Name))
	}
	r.level = seats <= fewSeats
	step, room := 2*math.Pi/(float64(seats)+ownerGap*float64(len(lists))), 16.0
	if r.level {
		room = max(names*0.9, 50)
	}
	r.radius = max(150+6*float64(min(seats, 30)), room/step)
	r.outer = r.radius + names + 22
	r.reach = r.outer + owners*1.2 + 20

	angle := -math.Pi / 2
	for _, variables := range lists {
		angle += step * ownerGap / 2
		for i, v := range variables {
			r.angles[v] = angle + step*(float64(i)+0.5)
		}
		end := angle + step*float64(max(1, len(variables)))
		r.sectors, angle = append(r.sectors, [2]float64{angle, end}), end+step*ownerGap/2
	}
	return r
}

// textWidth guesses how wide a name is on the ring.
func textWidth(name string) (pixels float64) {
	for _, r := range legible(name, shortText) {
		if pixels += 7.3; width.LookupRune(r).Kind() == width.EastAsianWide {
			pixels += 5
		}
	}
	return pixels
}

func (r *ring) seat(variable int) point { return cmplx.Rect(r.radius, r.angles[variable]) }

// bend returns the control point of the nth curve between two variables.
// Curves sag towards the centre, the more the longer they are, and later ones fan out.
func (r *ring) bend(u, v, nth int) point {
	a, b := r.seat(u), r.seat(v)
	middle, length := (a+b)/2, cmplx.Abs(b-a)
	inward := scaled((b-a)*1i, 1/length)
	if real(inward*cmplx.Conj(middle)) > 0 {
		inward = -inward
	}
	return middle + scaled(inward, min(10+length/3, cmplx.Abs(middle)/2)+16*float64(nth))
}

// square finds a free place for a constraint's square, near the middle of its variables.
func (r *ring) square(scope []int) point {
	const apart, tries, goldenAngle = 12, 60, 2.4
	var home point
	for _, v := range scope {
		home += scaled(r.seat(v), 1/float64(len(scope)))
	}
	if len(scope) == 1 {
		home = scaled(home, 1-20/r.radius)
	} else {
		home = scaled(home, 0.75)
	}
	place := home
	for try := range tries {
		at := home + cmplx.Rect(apart*math.Sqrt(float64(try)), goldenAngle*float64(try))
		if cmplx.Abs(at) < r.radius-apart && !slices.ContainsFunc(r.squares, func(other point) bool { return cmplx.Abs(at-other) < apart }) {
			place = at
			break
		}
	}
	r.squares = append(r.squares, place)
	return place
}
