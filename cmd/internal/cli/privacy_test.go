//go:build unix

package cli

import (
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/hashicorp/memberlist"

	"github.com/pcsyncbb/pcsyncbb/cluster"
)

// canaryProblem is a chain whose costs and values cannot turn up by chance. The optimum takes them all.
const canaryProblem = `name: canaries
objective: max
domains:
  da: {values: [plain, CANARYofA]}
  db: {values: [plain, CANARYofB]}
  dc: {values: [plain, CANARYofC]}
  dd: {values: [plain, CANARYofD]}
variables: {va: {domain: da}, vb: {domain: db}, vc: {domain: dc}, vd: {domain: dd}}
constraints:
  a: {type: extensional, variables: [va], default: 0, values: {731946285017: CANARYofA}}
  ab: {type: extensional, variables: [va, vb], default: 0, values: {482759163041: CANARYofA CANARYofB}}
  bc: {type: extensional, variables: [vb, vc], default: 0, values: {659318472093: CANARYofB CANARYofC}}
  cd: {type: extensional, variables: [vc, vd], default: 0, values: {294681537029: CANARYofC CANARYofD}}
  d: {type: extensional, variables: [vd], default: 0, values: {917253846071: CANARYofD}}
agents: [a, b, c, d]
`

// canaries gives the parties whose input holds each secret. A table names its variables' values.
var canaries = map[string]string{
	"731946285017": "a", "482759163041": "ab", "659318472093": "bc", "294681537029": "cd", "917253846071": "d",
	"CANARYofA": "ab", "CANARYofB": "abc", "CANARYofC": "bcd", "CANARYofD": "cd",
}

// holds looks for a canary as text and, if it is a cost, in hexadecimal, in floating point and in binary.
func holds(text, canary string) bool {
	forms := []string{canary}
	if cost, err := strconv.ParseUint(canary, 10, 64); err == nil {
		forms = append(forms, fmt.Sprintf("%x", cost), canary[:1]+"."+canary[1:], string(binary.AppendUvarint(nil, cost)),
			string(binary.LittleEndian.AppendUint64(nil, cost)), string(binary.BigEndian.AppendUint64(nil, cost)))
	}
	for _, form := range forms {
		if strings.Contains(text, form) {
			return true
		}
	}
	return false
}

func wantNoCanary(t *testing.T, where, text string) {
	t.Helper()
	if text == "" {
		t.Errorf("there is nothing in %s", where)
	}
	for canary := range canaries {
		if holds(text, canary) {
			t.Errorf("leak: %s is in %s", canary, where)
		}
	}
}

// readTree returns the names and contents of all files below dir, end to end.
func readTree(t *testing.T, dir string) string {
	var all strings.Builder
	err := filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.Type().IsRegular() {
			return err
		}
		data, err := os.ReadFile(path)
		all.WriteString(path + "\n" + string(data))
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return all.String()
}

// gossipEar is a member of the gossip that keeps all that memberlist passes on.
type gossipEar struct {
	mu             sync.Mutex
	names, payload []string
}

func (e *gossipEar) keep(list *[]string, data []byte) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if len(data) > 0 {
		*list = append(*list, string(data))
	}
}

func (e *gossipEar) NotifyJoin(n *memberlist.Node) {
	e.keep(&e.names, []byte(n.Name))
	e.keep(&e.payload, n.Meta)
}
func (e *gossipEar) NotifyUpdate(n *memberlist.Node)      { e.NotifyJoin(n) }
func (e *gossipEar) NotifyLeave(n *memberlist.Node)       { e.NotifyJoin(n) }
func (e *gossipEar) NotifyMsg(data []byte)                { e.keep(&e.payload, data) }
func (e *gossipEar) MergeRemoteState(data []byte, _ bool) { e.keep(&e.payload, data) }
func (*gossipEar) NodeMeta(int) []byte                    { return nil }
func (*gossipEar) GetBroadcasts(int, int) [][]byte        { return nil }
func (*gossipEar) LocalState(bool) []byte                 { return nil }

// overhear joins the gossip at seed. The function that it returns checks that only addresses were heard.
func overhear(t *testing.T, keyFile, seed string) (check func()) {
	text, err := os.ReadFile(keyFile)
	if err != nil {
		t.Fatal(err)
	}
	// A member's name is an address that the others may call, so it must be this test's own.
	door, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = door.Close() })
	ear, config := &gossipEar{}, memberlist.DefaultLocalConfig()
	config.Name = strings.Repeat("0", 64) + ".overhearer." + door.Addr().String()
	config.BindAddr, config.BindPort, config.TCPTimeout = "127.0.0.1", 0, time.Minute
	config.Delegate, config.Events, config.LogOutput = ear, ear, io.Discard
	config.SecretKey, _ = hex.DecodeString(regexp.MustCompile(`[0-9a-f]{64}`).FindString(string(text))) // it is hexadecimal
	list, err := memberlist.Create(config)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = list.Shutdown() })
	if _, err := list.Join([]string{seed}); err != nil {
		t.Fatal(err)
	}
	return func() {
		ear.mu.Lock()
		defer ear.mu.Unlock()
		// An address is a public key, a random word, a host and a port.
		addresses := regexp.MustCompile(`^([0-9a-f]{64}\.[a-z2-7]{10}\.127\.0\.0\.1:\d+ ){2,}$`)
		if !addresses.MatchString(strings.Join(ear.names, " ")+" ") || len(ear.payload) > 0 {
			t.Errorf("leak: gossip should carry addresses alone, but had %q and %q", ear.names, ear.payload)
		}
	}
}

func TestPrivacyCanariesStayWithTheirParties(t *testing.T) {
	t.Parallel()
	ps := splitText(t, []byte(canaryProblem))
	flags := []string{"--log-level", "debug", "--state-dir", "state"}
	ps.start(0, flags...)
	ps.running[0].await("Waiting for")
	checkGossip := overhear(t, ps.file(0, "gossip.key"), regexp.MustCompile(`127\.0\.0\.1:\d+`).FindString(ps.read(ps.manifest)))
	for party := 1; party < len(ps.configs); party++ {
		ps.start(party, flags...)
	}
	ps.endOptimal()
	checkGossip()
	// The manifest lists each variable's values, so that they are matched by name. It has no other secret.
	listed := regexp.MustCompile(`values: \["?plain"?, "?CANARYof[A-D]"?\]`)
	if manifest := ps.read(ps.manifest); len(listed.FindAllString(manifest, -1)) != len(ps.configs) {
		t.Errorf("the manifest does not list the values:\n%s", manifest)
	} else {
		wantNoCanary(t, "the manifest", listed.ReplaceAllString(manifest, ""))
	}
	for party, name := range ps.problem.Agents {
		wantNoCanary(t, "the log of "+name, ps.running[party].said())
		wantNoCanary(t, "the checkpoints of "+name, readTree(t, ps.file(party, "state")))
		own := "CANARYof" + strings.ToUpper(name)
		wantNoCanary(t, "the answer of "+name, strings.ReplaceAll(ps.running[party].stdout.String(), own, ""))
		folder := readTree(t, ps.file(party, ""))
		for canary, owners := range canaries {
			if got, want := holds(folder, canary), strings.Contains(owners, name); got != want {
				t.Errorf("the folder of %s holds %s: %t, want %t", name, canary, got, want)
			}
		}
	}
}

func TestPrivacyCanariesStayOutOfErrors(t *testing.T) {
	t.Parallel()
	for name, change := range map[string][]string{
		"differ on the constraints":       {"659318472093", "482759163041"},
		"span more than the agreed bound": {"659318472093", "6593184720930000"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			ps := splitText(t, []byte(canaryProblem))
			ps.edit(ps.file(2, "problem.yaml"), ps.file(2, "problem.yaml"), change...)
			ps.startAll("--log-level", "debug")
			ps.running[2].ends(exitFailed, name)
			for party, p := range ps.running {
				wantNoCanary(t, fmt.Sprint("the error and log of party ", party), p.ends(exitFailed, "").Error+p.said())
			}
		})
	}
}

// Nodes are given the inputs of their agents, but must keep them out of everything that they write.
func TestPrivacyCanariesStayOutOfNodes(t *testing.T) {
	t.Parallel()
	dir, problem := filepath.Join(t.TempDir(), "lab"), filepath.Join(t.TempDir(), "problem.yaml")
	lab := cluster.Local(dir)
	if err := errors.Join(lab.Init(), os.WriteFile(problem, []byte(canaryProblem), 0o600)); err != nil {
		t.Fatal(err)
	}
	run := func(args ...string) (stdout, stderr string) {
		var logs strings.Builder
		cmd := exec.CommandContext(t.Context(), "pcsyncbb", args...)
		cmd.Env, cmd.Stderr = append(os.Environ(), "GORACE=atexit_sleep_ms=0"), &logs
		output, err := cmd.Output()
		if err != nil {
			t.Fatalf("%v: %v: %s", args, err, &logs)
		}
		return string(output), logs.String()
	}
	var nodes []*partyProcess
	for range 2 {
		_, config, err := lab.Add(0, true)
		if err != nil {
			t.Fatal(err)
		}
		node := &partyProcess{TB: t, cmd: exec.CommandContext(t.Context(), "pcsyncbb", "node", config, "--log-level", "debug")}
		node.cmd.Stdout, node.cmd.Stderr = node, node
		if err := node.cmd.Start(); err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = node.cmd.Wait() })
		nodes = append(nodes, node)
		for deadline := time.Now().Add(2 * time.Minute); ; time.Sleep(10 * time.Millisecond) {
			if running, _ := lab.Running(); len(running) == len(nodes) {
				break
			} else if time.Now().After(deadline) {
				t.Fatalf("the node did not start: %s", node.said())
			}
		}
	}
	var status listing
	text, _ := run("cluster", "list", dir, "--json")
	if err := json.Unmarshal([]byte(text), &status); err != nil || len(status.Nodes) == 0 {
		t.Fatalf("%v in %s", err, text)
	}
	checkGossip := overhear(t, filepath.Join(dir, "gossip.key"), status.Nodes[0].Gossip)
	answer, logs := run("solve", "--cluster", dir, "--spread", "--log-level", "debug", problem)
	if !holds(answer, "CANARYofA") {
		t.Errorf("the operator did not get the answer: %s", answer)
	}
	checkGossip()
	text, _ = run("cluster", "list", dir, "--json")
	wantNoCanary(t, "the operator's log and the list of jobs", logs+text)
	wantNoCanary(t, "the nodes' logs", nodes[0].said()+nodes[1].said())
	for _, node := range status.Nodes {
		wantNoCanary(t, "the metrics of "+node.Name, readMetrics(t, node.Metrics))
	}
	for _, node := range nodes { // so that no file goes while it is read
		node.signal(os.Kill)
	}
	wantNoCanary(t, "the cluster's files", readTree(t, dir))
}

func readMetrics(t *testing.T, address string) string {
	response, err := (&http.Client{Transport: &http.Transport{DisableKeepAlives: true}}).Get("http://" + address + "/metrics")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = response.Body.Close() }()
	body, err := io.ReadAll(response.Body)
	if err != nil || !strings.Contains(string(body), "pcsyncbb_sent_bytes_total") {
		t.Fatalf("%v in the metrics: %s", err, body)
	}
	return string(body)
}
