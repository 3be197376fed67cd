package grid_test

import (
	"strings"
	"testing"

	"github.com/machmin/machmin/experiments"
	"github.com/machmin/machmin/experiments/internal/grid"
)

// viewed has 4 lines, so a table below it starts at line 5.
const viewed = `workload = [{ kind = "agreeable", n = [10, 20] }]
policy = [{ kind = "agreeable-online", name = "Double", alpha = [0.25, 0.5], factor = [2, 3] },
  { kind = "llf" },
  { kind = "edf", machines = 3 }]
`

func readViewed(t *testing.T, tables string) error {
	t.Helper()
	text := viewed + strings.ReplaceAll(tables, "; ", "\n")
	_, err := grid.Read(t.Context(), strings.NewReader(text), "s.toml", experiments.Builtin(), grid.Options{})
	return err
}

func TestFaultyPlotsAndTablesAreToldWithTheirLine(t *testing.T) {
	const plot, sound = "[[plot]]; name = 'p'; ", "x = 'workload.n'; series = ['policy', 'machines']; "
	for _, c := range []struct{ tables, want string }{
		{plot + "x = 'workload.m'", `s.toml:7: plot 1: x: unknown column "workload.m"; did you mean "workload.n"?`},
		{plot + sound + "value = 'peek'", `s.toml:9: plot 1: value: unknown measure "peek"; did you mean "peak"?`},
		{plot + sound + "stat = 'mode'", `s.toml:9: plot 1: unknown stat "mode"`},
		{plot + "kind = 'pie'", `s.toml:7: plot 1: unknown kind "pie"`},
		{plot + "kind = 'box'; stat = 'max'", `s.toml:8: plot 1: unknown key "stat"`},
		{plot + "kind = 'heatmap'; x = 'workload.n'", `s.toml:5: plot 1: y is missing`},
		{plot + "x = 'policy'; series = 'policy'", `s.toml:8: plot 1: x and series are both policy`},
		{plot + sound + "where = { n = 10 }", `s.toml:9: plot 1: where: unknown column "n"`},
		{plot + sound + "where = { 'workload.n' = [10, 30] }", `s.toml:9: plot 1: where: unknown value of workload.n "30"`},
		{plot + sound + "where = { policy_name = 'double' }", `did you mean "Double"?`},
		{plot + sound + "where = { policy_name = 'llf', policy = 'edf' }", `s.toml:9: plot 1: no run meets all of where`},
		{plot + sound + "where = 3", `s.toml:9: plot 1: where is 3`},
		{plot + sound + "width = 84", `s.toml:9: plot 1: width is "84"; expected a length`},
		{plot + sound + "log_y = 'yes'", `s.toml:9: plot 1: log_y is "yes"; expected true or false`},
		{plot + "x = 'policy'; series = 'workload.n'; log_x = true", `s.toml:9: plot 1: log_x needs numbers above 0`},
		{
			plot + "x = 'workload.n'; series = 'policy_name'",
			`s.toml:5: plot 1: "p" would average over policy.factor and policy.alpha, which`,
		},
		{plot + "kind = 'heatmap'; x = 'policy.alpha'; y = 'policy.factor'", `would average over workload.n, which`},
		{plot + "x = 'workload.n'; where = { 'policy.alpha' = 0.5, 'policy.factor' = 2 }", `would average over policy_name, which`},
		{plot + "x = 'policy.alpha'; where = { policy_name = 'llf' }", `s.toml:5: plot 1: none of its runs has a value in policy.alpha`},
		{plot + sound + "[[plot]]; name = 'P'; " + sound, `s.toml:10: plot 2: the name "P" is taken by plot 1`},
		{"[[plot]]; name = '../p'; " + sound, `s.toml:6: plot 1: the name "../p" cannot name a file`},
		{"[[plot]]; name = 'table1'; " + sound, `s.toml:6: plot 1: the name "table1" is taken`},
		{"[[table]]; rows = 'policy'", `s.toml:5: table 1: name is missing`},
		{
			"[[table]]; name = 't'; rows = 'policy'",
			`s.toml:5: table 1: "t" would average over workload.n, which it does not mention. Name each in columns`,
		},
	} {
		if err := readViewed(t, c.tables); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s\ngot  %v\nwant %s", c.tables, err, c.want)
		}
	}
}

func TestWhereMayBeSpeltInAnyWay(t *testing.T) {
	const table = "[[table]]; name = 't'; rows = 'policy_name'; "
	for _, where := range []string{
		"where = { 'policy.alpha' = '1/2', 'policy.factor' = 2.0, 'workload.n' = [10, 20] }",
		"where = { policy.alpha = 0.5, policy.factor = '2', workload.n = { from = 10, to = 20, step = 10 } }",
		"[table.where]; policy = 'agreeable-online'; workload = 'agreeable:n=10'",
	} {
		if err := readViewed(t, table+where); err != nil {
			t.Errorf("%s: %v", where, err)
		}
	}
}
