package probe_test

import (
	"bytes"
	"context"
	"encoding/hex"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/sabpcompat/sabpcompat/compat"
	"github.com/sabpcompat/sabpcompat/core/schema"
	"github.com/sabpcompat/sabpcompat/internal/capture"
	"github.com/sabpcompat/sabpcompat/internal/node"
	"github.com/sabpcompat/sabpcompat/internal/policy"
	"github.com/sabpcompat/sabpcompat/internal/probe"
	"github.com/sabpcompat/sabpcompat/internal/testkit"
	"github.com/sabpcompat/sabpcompat/releases"
)

func TestTheStandInOfEveryFormatPasses(t *testing.T) {
	together(formats(), func(v *schema.Version) {
		server, address := serve(t, node.Setup{Version: v})
		o := run(t.Context(), t, plan(t, v, false), address)
		requirePass(t, o)
		requireAmong(t, o, v)
		if on := server.OnAir(time.Now()); len(on) > 0 {
			t.Errorf("%s has %v on the air", v, on)
		}
	})
}

func TestWithWarningsTheFormatIsFound(t *testing.T) {
	together(formats(), func(v *schema.Version) {
		server, address := serve(t, node.Setup{Version: v})
		p := plan(t, v, true)
		o := run(t.Context(), t, p, address)
		requirePass(t, o)
		requireAmong(t, o, v)
		// Only a count of 65535 shows whether broadcasts count from 0.
		left := fmt.Sprint(o.Finding.Likely)
		if len(compat.Formats(o.Finding.Likely)) > 1 && left != "[sbcap:9.0.0 sbcap:9.1.0 sbcap:9.2.0]" {
			t.Errorf("for %s, %s remain", v, left)
		}
		if on := server.OnAir(time.Now()); p.CanStop() && len(on)+len(o.Unstopped) > 0 {
			t.Errorf("%s has %v on the air, and %v are not stopped", v, on, o.Unstopped)
		}
	})
}

func TestANodeOfAnotherVersionIsNotTakenForTheNamedOne(t *testing.T) {
	var pairs [][2]*schema.Version
	for i, v := range formats() {
		all := releases.All(v.Protocol())
		pairs = append(pairs, [2]*schema.Version{v, all[len(all)-1]}, [2]*schema.Version{v, all[i*7%len(all)]})
	}
	together(pairs, func(pair [2]*schema.Version) {
		_, address := serve(t, node.Setup{Version: pair[0]})
		p, err := probe.NewPlan(probe.Setup{Version: pair[1], Area: areaOf(pair[1]), ID: probe.DefaultID, WithWarnings: true})
		testkit.Check(t, err)
		o, err := p.Run(t.Context(), &probe.Link{To: address, Timeout: 250 * time.Millisecond, Rate: 10_000})
		testkit.Check(t, err)
		requireAmong(t, o, pair[0])
	})
}

// acceptAll answers whatever has the procedure code of a stop with success. It looks at nothing but the serial number.
func acceptAll(data []byte) (reply []byte, closes bool) {
	if data[1] != 1 {
		return nil, false
	}
	serial := []byte{0, 0}
	if _, after, found := bytes.Cut(data, []byte{0, 11, 0, 2}); found {
		serial = after[:2]
	}
	reply, _ = hex.DecodeString(fmt.Sprintf("2001001400000300050002afc8000b0002%x0001000100", serial))
	return reply, false
}

func TestAMockThatAcceptsEverythingFailsTheRightCases(t *testing.T) {
	v := testkit.Version(t, "sbcap:18.0.0")
	o := run(t.Context(), t, plan(t, v, false), mock(t, acceptAll))
	var want []string
	for _, fault := range []string{
		"unknown IE, reject", "unknown extension IE, reject", "unknown IE, notify", "unknown extension IE, notify", "no Serial-Number",
		"IEs out of order", "an IE twice", "an IE of criticality ignore does not decode", "cut short", "unknown IEs, notify and then reject",
	} {
		want = append(want, "Stop-Warning-Request: "+fault)
	}
	want = append(want, "unknown procedure, reject", "unknown procedure, notify", "unknown type of message")
	if diff := cmp.Diff(want, namesWith(o, probe.Fail)); diff != "" || o.Conclusion() != probe.Fail {
		t.Error(o.Conclusion(), diff)
	}
	// That it takes the IEs of 5GS shows nothing.
	requireAmong(t, o, testkit.Version(t, "sbcap:13.0.0"))
}

func TestASilentNodeIsToldFromADeadOne(t *testing.T) {
	v := testkit.Version(t, "sbcap:18.0.0")
	dead := run(t.Context(), t, plan(t, v, false), mock(t, func([]byte) ([]byte, bool) { return nil, false }))
	if len(namesWith(dead, probe.Pass)) > 0 || dead.Cut == nil || len(dead.Finding.Possible) != len(releases.All(schema.SBcAP)) {
		t.Errorf("%v pass, after %v, and %v remain", namesWith(dead, probe.Pass), dead.Cut, dead.Finding.Possible)
	}

	// This one dies of a PDU that it should ignore in silence.
	isDead := false
	dying := run(t.Context(), t, plan(t, v, false), mock(t, func(data []byte) ([]byte, bool) {
		if isDead = isDead || (data[1] == 250 && data[2] == 0x40); isDead {
			return nil, false
		}
		return acceptAll(data)
	}))
	if failed := namesWith(dying, probe.Fail); failed[len(failed)-1] != "unknown procedure, ignore" || len(namesWith(dying, probe.Open)) != 3 {
		t.Errorf("%q fail, and %q are open", failed, namesWith(dying, probe.Open))
	}
}

// someBehaviour departs at random, in the situations that a probe with warnings tries.
func someBehaviour(p schema.Protocol, dice *rand.Rand) *policy.Behaviour {
	b := &policy.Behaviour{Protocol: p, Departures: map[policy.Situation]policy.Reaction{}}
	refusals := []policy.Reaction{
		{Report: policy.None, Closes: true},
		{Report: policy.ErrorIndication, Cause: "semantic-error"},
		{Report: policy.Failure, Cause: "parameter-value-invalid"},
	}
	for _, s := range policy.Situations {
		choices := slices.Clone(refusals)
		switch s {
		case policy.IEMissingNotify, policy.IEMissingIgnore:
			continue
		case policy.IEUnknownNotify:
			choices = append(choices, policy.Reaction{Acts: true, Report: policy.Garbled}, policy.Reaction{Acts: true, Report: policy.None})
		case policy.IEUnknownReject, policy.IEMisordered, policy.IERepeated, policy.IEUndecodable, policy.IEMissingReject:
			choices = append(choices, policy.Reaction{Acts: true, Report: policy.None})
		default:
		}
		if !s.IsReadable() || s == policy.IEUndecodable {
			choices = slices.Delete(choices, 2, 3) // there may be no request to fail
		}
		if dice.IntN(3) == 0 {
			b.Departures[s] = choices[dice.IntN(len(choices))]
		}
	}
	return b
}

func TestAStandInYieldsItsBehaviourAgain(t *testing.T) {
	type trial struct {
		version      string
		behaviour    *policy.Behaviour
		withWarnings bool
	}
	var trials []trial
	for _, name := range []string{"mme-minds-criticalities", "mme-accepts-everything"} {
		b, err := policy.Parse(string(testkit.Read(t, "samples/"+name+".json")))
		testkit.Check(t, err)
		trials = append(trials, trial{"sbcap:18.0.0", b, false}, trial{"sbcap:12.3.0", b, true})
	}
	for seed := range uint64(12) {
		name := []string{"13.0.0", "sbcap:18.0.0", "4.1.0", "sbcap:11.0.0"}[seed%4]
		trials = append(trials, trial{name, someBehaviour(testkit.Version(t, name).Protocol(), rand.New(rand.NewPCG(seed, 0))), true})
	}
	together(trials, func(c trial) {
		v := testkit.Version(t, c.version)
		_, address := serve(t, node.Setup{Version: v, Behaviour: c.behaviour})
		o := run(t.Context(), t, plan(t, v, c.withWarnings), address)
		saved, err := policy.Parse(string(o.Behaviour.File("")))
		testkit.Check(t, err)
		if diff := cmp.Diff(c.behaviour, saved, cmpopts.EquateEmpty()); diff != "" {
			t.Errorf("%s: %v\n%s", v, o.Cut, diff)
		}
		requireAmong(t, o, v)
	})
}

func TestAnInterruptedProbeStopsItsWarning(t *testing.T) {
	for _, name := range []string{"13.0.0", "sbcap:18.0.0"} {
		v := testkit.Version(t, name)
		ctx, interrupt := context.WithCancel(t.Context())
		wasOnAir := false
		server, address := serve(t, node.Setup{Version: v}, func(s *node.Server) {
			s.Meddle = func(_ capture.Origin, _ []byte, e *node.Event) {
				if e.Shown.HasContent && ctx.Err() == nil {
					wasOnAir = len(s.OnAir(time.Now())) > 0
					e.Replies = nil
					interrupt()
				}
			}
		})
		o := run(ctx, t, plan(t, v, true), address)
		if on := server.OnAir(time.Now()); !wasOnAir || len(on)+len(o.Unstopped) > 0 || o.Cut == nil || o.Conclusion() == probe.Pass {
			t.Errorf("%s: %v on the air, %v not stopped, after %v", v, on, o.Unstopped, o.Cut)
		}
	}
}

func TestAVendorsASN1IsProbed(t *testing.T) {
	const last = "{ ID id-Service-Areas-List CRITICALITY reject TYPE Service-Areas-List PRESENCE mandatory },\n    ...\n}\nLoad-Query-Extensions"
	own := strings.Replace(last, " },", " } |\n    { ID 60000 CRITICALITY notify TYPE Category PRESENCE mandatory },", 1)
	v := testkit.Edited(t, "asn1/SABP-V13-0-0.asn", last, own)
	_, address := serve(t, node.Setup{Version: v})
	o := run(t.Context(), t, plan(t, v, false), address)
	requirePass(t, o)
	isOwn := func(c *probe.Case) bool {
		return strings.HasPrefix(c.Name, "Load-Query: no ") && c.Expected.Notice != nil
	}
	if !slices.ContainsFunc(o.Cases, isOwn) {
		t.Errorf("no case lacks the vendor's IE: %q", namesWith(o, probe.Pass))
	}
}

func TestABrokenAnswerDoesNotPass(t *testing.T) {
	replace := func(old, with string) func([]byte) []byte {
		return func(reply []byte) []byte { return bytes.Replace(reply, testkit.Hex(t, old), testkit.Hex(t, with), 1) }
	}
	type trial struct {
		version string
		change  func(reply []byte) []byte
		why     string
	}
	together([]trial{
		{"sbcap:18.0.0", replace("0002afc8", "00021112"), "another identifier"},
		{"sbcap:18.0.0", replace("000b000240", "000b000212"), "or serial number"},
		{"sbcap:18.0.0", replace("0001000100", "0063400100"), "Cause"},
		{"sbcap:18.0.0", func(reply []byte) []byte { return slices.Concat(reply, reply) }, "twice"},
		{"13.0.0", replace("56781234", "56780001"), "another area"},
	}, func(c trial) {
		v := testkit.Version(t, c.version)
		_, address := serve(t, node.Setup{Version: v}, func(s *node.Server) {
			s.Meddle = func(_ capture.Origin, _ []byte, e *node.Event) {
				for i := range e.Replies {
					e.Replies[i] = c.change(e.Replies[i])
				}
			}
		})
		if first := run(t.Context(), t, plan(t, v, false), address).Cases[0]; first.Result != probe.Fail || !strings.Contains(first.Why, c.why) {
			t.Errorf("%s: %s: %s, and not for %q", v, first.Result, first.Why, c.why)
		}
	})
}

func TestNoMoreWarningsAreStartedAfterAStopHasFailed(t *testing.T) {
	v := testkit.Version(t, "13.0.0")
	// This RNC hears of each Kill under another identifier, and says that it has no such message.
	standIn, err := node.NewStandIn(node.Setup{Version: v})
	testkit.Check(t, err)
	ours, other := []byte{0xaf, 0xc8}, []byte{0xaf, 0xc9}
	address := mock(t, func(data []byte) ([]byte, bool) {
		if data[1] == 1 {
			data = bytes.Replace(data, ours, other, 1)
		}
		return bytes.Replace(slices.Concat(standIn.Receive(data, time.Now()).Replies...), other, ours, 1), false
	})
	o := run(t.Context(), t, plan(t, v, true), address)
	if on := standIn.OnAir(time.Now()); len(on) != 1 || len(o.Unstopped) != 1 || !o.IsLeftOn() || o.Conclusion() == probe.Pass {
		t.Errorf("%s, with %v on the air, and %v not stopped", o.Conclusion(), on, o.Unstopped)
	}
}
