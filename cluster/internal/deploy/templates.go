package deploy

import (
	"fmt"
	"net"
	"regexp"
	"strconv"
	"strings"

	"github.com/pcsyncbb/pcsyncbb/cluster/internal/manifest"
)

func settingsTemplate(p manifest.Party, hasProblem bool) []byte {
	b := fmt.Appendf(nil, "# Run with: pcsyncbb agent %s\n# Paths are relative to this file.\nversion: %d\nname: %q\nmanifest: %s\nkey: %s\n",
		settingsName, agentFormat.Version, p.Name, manifestName, keyName)
	if hasProblem {
		b = fmt.Appendf(b, "problem: %s\n", problemName)
	}
	if !onLoopback(p.Address) {
		host, text, _ := net.SplitHostPort(p.Address)
		port, _ := strconv.Atoi(text)
		all := "0.0.0.0"
		if strings.Contains(host, ":") {
			all = "::"
		}
		b = fmt.Appendf(b, "bind: %q   # all interfaces\nactor_port: %d   # open this (TCP) and %d (TCP and UDP) to the other parties\n", all, port%65535+1, port)
	}
	return append(b, `
# Either all parties set these, or none:
# state_dir: state         # resume if a party is lost
# gossip_key: gossip.key   # from "pcsyncbb keygen --gossip"; without it, whoever has all cards can disturb the meeting
`...)
}

var (
	notInIdentifier = regexp.MustCompile(`[^A-Za-z0-9_]`)
	plainValue      = regexp.MustCompile(`^(-?[0-9]+(\.[0-9]+)?|[A-Za-z][A-Za-z0-9_]*)$`)
)

// problemTemplate is a problem file with the party's variables, or a stand-in for them, and no cost yet.
func problemTemplate(party string, n Newcomer) []byte {
	if len(n.Variables) == 0 {
		n.Variables = []manifest.CardVariable{{Name: "choice_of_" + notInIdentifier.ReplaceAllString(party, "_"), Values: []string{"1", "2", "3"}}}
	}
	var domains, variables, names []string
	for _, v := range n.Variables {
		name := scalar(v.Name)
		values := make([]string, len(v.Values))
		for i, value := range v.Values {
			values[i] = scalar(value)
		}
		domains = append(domains, fmt.Sprintf("  %s: {values: [%s]}", name, strings.Join(values, ", ")))
		variables, names = append(variables, fmt.Sprintf("  %s: {domain: %[1]s}", name)), append(names, name)
	}
	objective, first := "min", n.Variables[0]
	if n.Maximize {
		objective = "max"
	}
	return fmt.Appendf(nil, problemText, strconv.Quote(party), objective, strings.Join(domains, "\n"), strings.Join(variables, "\n"),
		strings.Join(names, ", "), names[0], scalar(first.Values[0]))
}

// scalar leaves numbers and words as YAML reads them, and quotes the rest.
func scalar(text string) string {
	if plainValue.MatchString(text) && !strings.EqualFold(text, "null") {
		return text
	}
	return strconv.Quote(text)
}

const problemText = `# This party's costs, in pyDCOP's YAML. Show this file to no one.
# Its card has only the objective, and its own variables with their values.
# After changing those, run "pcsyncbb init" here again, and send the new card.
name: %[1]s
objective: %[2]s   # min or max, the same at all parties

domains:
%[3]s
  # theirs: {values: [1, 2, 3]}

# This party's variables, and those of others that its constraints name, as on their cards.
variables:
%[4]s
  # theirs: {domain: theirs}

# Which of them are this party's own.
agents: [%[1]s]
distribution_hints:
  must_host: {%[1]s: [%[5]s]}

constraints:
  # A cost on this party's variables alone is known to no one else.
  # preference:
  #   type: extensional
  #   variables: [%[6]s]
  #   default: 5   # .inf forbids what is not listed; with max, write -.inf
  #   values:
  #     0: %[7]s

  # A private constraint may name others' variables. They need no copy, and never see its costs.
  # waiting:
  #   private: true
  #   type: intention
  #   function: 3 if %[6]s != theirs else 0

  # Any other constraint is shared: the owner of each of its variables must have the same costs.
  # contract:
  #   type: intention
  #   function: 10 if %[6]s == theirs else 0
`
