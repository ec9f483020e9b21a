package manifest

import (
	"math/big"
	"regexp"
	"strconv"

	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/settings"
)

const maxDecimals = 18

// bound puts the bounds on costs into public, which has its objective. fault makes the error for a key.
func (t Terms) bound(public *dcop.Public, fault func(key, format string, args ...any) error) error {
	switch {
	case t.Decimals < 0 || t.Decimals > maxDecimals:
		return fault("decimals", "decimals must be from 0 to %d", maxDecimals)
	case public.Objective == dcop.Maximize && t.Cap != "":
		return fault("cap", "a cap cannot go with the objective max; remove it")
	}
	public.Decimals, public.Forbids = t.Decimals, t.Forbids
	const shape = "written plainly, as in 1000 or 2.5, with at most %d decimals and under 2^63-1 without its point"
	var ok bool
	if public.LevelSpan, ok = parseCost(t.LevelSpan, t.Decimals); !ok || public.LevelSpan == 0 {
		return fault("level_span", "level_span must be a positive number, "+shape, t.Decimals)
	}
	if t.Cap != "" {
		public.Cap = new(dcop.Cost)
	}
	for _, optional := range []struct {
		key, text string
		into      *dcop.Cost
	}{{"private_span", t.PrivateSpan, &public.PrivateSpan}, {"table_span", t.TableSpan, &public.TableSpan}, {"cap", t.Cap, public.Cap}} {
		if optional.text == "" {
			continue
		}
		if *optional.into, ok = parseCost(optional.text, t.Decimals); !ok {
			return fault(optional.key, "%s must be a number from 0, "+shape, optional.key, t.Decimals)
		}
	}
	return nil
}

func (c *content) penalties(file *settings.File, m *Manifest) error {
	for i, p := range c.Penalties {
		units, okCost := parseUnits(p.Cost, m.Public.Decimals)
		standIn, okStandIn := parseCost(p.StandIn, m.Public.Decimals)
		m.Penalties = append(m.Penalties, dcop.Penalty{Units: units, StandIn: standIn})
		if !okCost || !okStandIn || new(dcop.Problem).Rescale(m.Public.Decimals, m.Penalties, 1) != nil {
			return file.Errorf("penalties."+strconv.Itoa(i), "penalties go from the largest down, each with a positive stand_in "+
				"below its cost, written plainly with at most %d decimals; keep them as split wrote them", c.Decimals)
		}
	}
	return nil
}

var plainNumber = regexp.MustCompile(`^[0-9]{1,500}(\.[0-9]{1,20})?$`)

func parseUnits(text string, decimals int) (*big.Int, bool) {
	if !plainNumber.MatchString(text) {
		return nil, false
	}
	units, ok := new(big.Rat).SetString(text + "e" + strconv.Itoa(decimals))
	if !ok || !units.IsInt() {
		return nil, false
	}
	return units.Num(), true
}

func parseCost(text string, decimals int) (dcop.Cost, bool) {
	units, ok := parseUnits(text, decimals)
	if !ok || !units.IsInt64() {
		return 0, false
	}
	cost := dcop.Cost(units.Int64())
	return cost, cost != dcop.Forbidden
}
