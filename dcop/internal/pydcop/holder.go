package pydcop

import (
	"maps"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
)

// holding names the one agent that knows a table. The agents are read after the constraints.
type holding struct {
	table int // position in draft.Tables
	agent string
	pos   draft.Pos
}

// readHolder reads "known_to" and "private" for the table that was added last.
// Either is refused if it is left empty, since the table would then be shared unawares.
func (r *reader) readHolder(fields mapping) error {
	h := holding{table: len(r.draft.Tables) - 1}
	if _, present := fields.index["known_to"]; present {
		n, _ := fields.get("known_to")
		var err error
		if h.agent, err = n.text(`"known_to"`); err != nil {
			return err
		}
		h.pos = n.pos()
	}
	if _, present := fields.index["private"]; present {
		n, _ := fields.get("private")
		switch private, err := n.value(); {
		case err != nil || private.Kind != draft.KindBool:
			return n.errorf(`"private" is neither true nor false; write one of the two, without quotes`)
		case !private.Bool && h.agent != "":
			return n.errorf(`%s has "private: false", but "known_to" makes it private; remove one of the two`, fields.what)
		case private.Bool && h.agent == "" && r.party == "":
			return n.errorf(`%s is private, but a whole problem must say whose it is; write "known_to: AGENT" in place of "private: true"`, fields.what)
		case private.Bool && h.agent == "":
			h.agent, h.pos = r.party, n.pos()
		}
	}
	if h.agent != "" {
		r.holdings = append(r.holdings, h)
	}
	return nil
}

// placeHolders gives tables to the parties, whose positions it is told by name.
// A declared agent that owns no variable becomes a party by holding a table.
func (r *reader) placeHolders(parties map[string]int, declared []string) error {
	known := map[string]bool{}
	for _, name := range append(declared, r.draft.Agents...) {
		known[name] = true
	}
	for _, h := range r.holdings {
		if !known[h.agent] && h.agent != r.party {
			return h.pos.Errorf("there is no agent %s; %s", draft.Quote(h.agent),
				draft.Suggest(h.agent, maps.Keys(known), `declare it under "agents", or correct the name`))
		}
		r.draft.Tables[h.table].Holder = new(r.partyNamed(h.agent, parties))
	}
	return nil
}
