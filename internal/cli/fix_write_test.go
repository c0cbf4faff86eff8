package cli

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// writablePlant is a copy of the paper's example.
type writablePlant struct {
	*testing.T
	dir string
}

func newWritablePlant(t *testing.T) writablePlant {
	p := writablePlant{t, t.TempDir()}
	if err := os.CopyFS(p.dir, os.DirFS("../../config/samples/paper")); err != nil {
		t.Fatal(err)
	}
	return p
}

func (p writablePlant) read(name string) string {
	content, err := os.ReadFile(filepath.Join(p.dir, name))
	if err != nil {
		p.Fatal(err)
	}
	return string(content)
}

func (p writablePlant) save(name, content string) {
	if err := os.WriteFile(filepath.Join(p.dir, name), []byte(content), 0o644); err != nil {
		p.Fatal(err)
	}
}

func (p writablePlant) replace(name, old, with string) {
	p.Helper()
	if !strings.Contains(p.read(name), old) {
		p.Fatalf("%s lacks %q:\n%s", name, old, p.read(name))
	}
	p.save(name, strings.ReplaceAll(p.read(name), old, with))
}

// run checks a command's exit code and parts of its output, and returns its answer.
func (p writablePlant) run(command string, code int, says ...string) string {
	p.Helper()
	var stdout, stderr strings.Builder
	got := Run(p.Context(), append(strings.Fields(command), "-f", p.dir), strings.NewReader(""), &stdout, &stderr)
	output := stdout.String() + stderr.String()
	if got != code || slices.ContainsFunc(says, func(part string) bool { return !strings.Contains(output, part) }) {
		p.Fatalf("%s: exit %d, want %d and %q:\n%s", command, got, code, says, output)
	}
	return stdout.String()
}

// decide proposes fixes and saves them with a decision.
func (p writablePlant) decide(name, flags, decision string) {
	p.Helper()
	p.save(name, strings.ReplaceAll(p.run("fix -o yaml "+flags, 0), "\nspec:\n", "\nspec:\n  decision: "+decision+"\n  decidedBy: shift-lead\n"))
}

func (p writablePlant) leavesAlone(command string, code int, says ...string) {
	p.Helper()
	before := p.read("credentials.yaml") + p.read("policy.yaml")
	if p.run(command, code, says...); p.read("credentials.yaml")+p.read("policy.yaml") != before {
		p.Fatalf("%s changed a file", command)
	}
}

func TestFixWriteMendsThePapersExample(t *testing.T) {
	p := newWritablePlant(t)
	want := strings.NewReplacer("pc-tom, plc-usr,", "pc-tom,", "mbsl-adm]", "mbsl-adm, igs-usr, plc-usr]").Replace(p.read("credentials.yaml"))
	p.run("fix --write", 0, "tom: revoke plc-usr", "plc-usr is shared", "amy: grant igs-usr and plc-usr", "\nCOMPLIANT")
	if got := p.read("credentials.yaml"); got != want {
		t.Errorf("got:\n%s\nwant:\n%s", got, want)
	}
	p.run("verify", 0)
	p.leavesAlone("fix --write", 0, "No file was changed.")
}

func TestFixWriteFailsWhileAnyViolationIsLeft(t *testing.T) {
	p := newWritablePlant(t)
	p.run("fix --write --user amy", 1, "1 user still out of policy: tom")
	p.replace("policy.yaml", "roles: [operator]", "roles: [operator]\n  keep: [k-oa, pc-tom, plc-usr]")
	p.leavesAlone("fix --write", 1, "tom: no complete fix exists")

	p = newWritablePlant(t)
	p.replace("credentials.yaml", "k-ab, pc-tom", "k-ab, stray, pc-tom")
	p.save("plant.yaml", "apiVersion: access.plantward.dev/v1alpha1\nkind: Plant\nmetadata: {name: plant}\nspec: {strict: true}\n")
	p.run("fix --write", 1, "1 warning under strict")
}

func TestFixWriteGivesNewAssignmentsDistinctNames(t *testing.T) {
	p := newWritablePlant(t)
	p.replace("credentials.yaml", "metadata: {name: tom}", "metadata: {name: op}")
	for _, name := range []string{"op", "op-2"} {
		p.save(name+".yaml", "apiVersion: access.plantward.dev/v1alpha1\nkind: PolicyUser\nmetadata: {name: "+name+"}\nspec: {roles: [operator], startsIn: [a]}\n")
	}
	p.replace("credentials.yaml", "users: [tom]", "roles: [operator]")
	p.run("fix --write", 0)
	p.run("verify", 0)
	if got := p.read("op-2.yaml"); !strings.Contains(got, "metadata: {name: op-2-2}\nspec: {user: op-2, credentials: [igs-usr, pc-tom]}") {
		t.Errorf("got:\n%s", got)
	}
}

func TestFixWriteApprovedAppliesEachApprovalOnce(t *testing.T) {
	p := newWritablePlant(t)
	p.leavesAlone("fix --write --approved", 1, "The input has no CredentialFix")
	p.decide("tom.yaml", "--user tom", "Approved")
	p.decide("amy.yaml", "--user amy", "Pending")
	p.run("fix --write --approved", 1, "tom: applied tom-", "amy: did not apply amy-", "Nobody has approved it")
	if got := p.read("credentials.yaml"); strings.Count(got, "applied-fixes: tom-") != 1 || !strings.Contains(got, "igs-adm, mbsl-adm]") {
		t.Fatalf("got:\n%s", got)
	}
	p.leavesAlone("fix --write --approved", 1, "applied before")

	p.replace("credentials.yaml", "pc-tom, igs-usr", "pc-tom, plc-usr, igs-usr")
	p.leavesAlone("fix --write --approved", 1, "applied before", "amy and tom")
	p.decide("tom-again.yaml", "--user tom", "Approved")
	p.replace("amy.yaml", "Pending", "Approved")
	p.run("fix --write --approved", 0, "-2: revoke plc-usr", "amy: applied")
	p.run("verify", 0)
}

func TestFixWriteApprovedSaysWhyAFixIsNotApplied(t *testing.T) {
	for says, spoil := range map[string]func(p writablePlant){
		"It was rejected":          func(p writablePlant) { p.replace("fix.yaml", "Approved", "Rejected") },
		"The digest does not hold": func(p writablePlant) { p.replace("credentials.yaml", "pc-tom, plc-usr", "pc-tom, igs-adm, plc-usr") },
		"not the true ones":        func(p writablePlant) { p.replace("fix.yaml", "- login device/plc", "- enter room/b") },
		"tom must keep plc-usr": func(p writablePlant) {
			p.replace("policy.yaml", "roles: [operator]", "roles: [operator]\n  keep: [plc-usr]")
		},
		"already Applied": func(p writablePlant) {
			p.save("fix.yaml", p.read("fix.yaml")+"status: {phase: Applied, observedDecision: Approved}\n")
		},
	} {
		p := newWritablePlant(t)
		p.decide("fix.yaml", "--user tom", "Approved")
		spoil(p)
		p.leavesAlone("fix --write --approved", 1, says)
	}
}

func TestFixWriteApprovedRulesOnWhatEarlierFixesLeave(t *testing.T) {
	p := newWritablePlant(t)
	p.decide("one.yaml", "--user tom", "Approved")
	p.decide("two.yaml", "--user tom --objective FewestCredentials", "Approved")
	var answer struct{ Applied, Skipped []struct{ Name string } }
	if err := json.Unmarshal([]byte(p.run("fix --write --approved -o json", 1)), &answer); err != nil {
		t.Fatal(err)
	}
	// One change contains the other, so whichever comes second is either present or partly so.
	if got := p.read("credentials.yaml"); len(answer.Applied) == 0 || len(answer.Applied)+len(answer.Skipped) != 2 || strings.Contains(got, "pc-tom, plc-usr") {
		t.Fatalf("%+v:\n%s", answer, got)
	}
	for _, applied := range answer.Applied {
		if !strings.Contains(p.read("credentials.yaml"), applied.Name) {
			t.Errorf("%s is not recorded", applied.Name)
		}
	}
	p.leavesAlone("fix --write --approved", 1)
}

func TestFixWriteApprovedRecordsAChangeMadeByHand(t *testing.T) {
	p := newWritablePlant(t)
	p.decide("fix.yaml", "--user tom", "Approved")
	p.replace("credentials.yaml", "pc-tom, plc-usr", "pc-tom")
	p.run("fix --write --approved", 1, "tom: recorded tom-")
	p.replace("credentials.yaml", "pc-tom, igs-usr", "pc-tom, plc-usr, igs-usr")
	p.leavesAlone("fix --write --approved", 1, "applied before")
}

func TestFixWriteRefusesBadUsage(t *testing.T) {
	p := newWritablePlant(t)
	p.leavesAlone("fix --approved", 2, "--approved needs --write")
	p.leavesAlone("fix --write -o yaml", 2, "one or the other")
	p.leavesAlone("fix --write --alternatives 1", 2, "leave out --alternatives")
	p.leavesAlone("fix --write --approved --objective LeastExposure", 2, "leave out --objective")
	p.leavesAlone("fix --write --approved --user tim", 2, `unknown user "tim"`)

	for says, args := range map[string][]string{
		"name them with -f":               {"fix", "--write"},
		"standard input cannot be edited": {"fix", "--write", "-f", "-", "-f", filepath.Join(p.dir, "rooms.yaml"), "-f", filepath.Join(p.dir, "devices.yaml")},
	} {
		var output strings.Builder
		input := strings.NewReader(p.read("policy.yaml") + "---\n" + p.read("credentials.yaml"))
		if code := Run(t.Context(), args, input, &output, &output); code != exitNoAnswer || !strings.Contains(output.String(), says) {
			t.Errorf("%v: exit %d: %s", args, code, &output)
		}
	}
}
