package jobfile_test

import "testing"

func TestTasks(t *testing.T) {
	const two = "a.1(0,1,2) a.2(2,1,4) a.3(4,1,6) b.1(0,2,3) b.2(3,2,6)"
	runReadCases(t, []readCase{
		{"letters", "name,C,T\na,1,2\nb,2,3\n", "", two, "utilization 1.16667, run from 0 for their hyperperiod of 6"},
		{"words below a title", "Tasks\ntask period wcet deadline\na 2 1 2\nb 3 2 -\n", "", two, "hyperperiod of 6"},
		{"letters after words", "Task,WCET (C),Period (T),Deadline (D)\na,1,2,2\nb,2,3,3\n", "", two, "hyperperiod of 6"},
		{"JSON", `[{"id":"a","wcet":1,"period":2},{"id":"b","wcet":2,"period":3}]`, "", two, "hyperperiod of 6"},
		{"decimal commas", "id;C_i;T_i\na;0,1;0,2\nb;0,2;0,3\n", "", two, "hyperperiod of 0.6"},
		{"a row of totals", "name,C,T\na,1,2\nb,2,3\nTotal,3,5\n", "", two, "hyperperiod of 6"},
		{"totals of the work alone", "name,C,T\na,1,2\nb,2,3\nTotal,3,\n", "", two, "hyperperiod of 6"},
		{"units", "C (us),T (ms),D\n500,2,1\n", "", "0.1(0,5,10)", "hyperperiod of 2"},
		{"a named column", "budget,period\n1,2\n", "processing-column=budget", "0.1(0,1,2)", "hyperperiod"},
		{"offsets and a long deadline", "C,T,D,offset\n3,2,5,1\n1,4,4,0\n", "", "0.1(1,3,6) 0.2(3,3,8) 1.1(0,1,4)", "reach past"},
		{"a late task meets the others", "C,T,phase\n1,2,0\n1,2,7\n", "", "0.1(8,1,10) 1.1(7,1,9)", "run from 7"},
		{"a filter comes first", "C,T,cpu\n1,2,x\n1,7,y\n", "where=cpu=x", "0.1(0,1,2)", "hyperperiod of 2"},
		{"beside a release", "release,processing,period,deadline\n1,1,2,2\n", "", "0(1,1,2)", "--format tasks"},
		{"a release as the offset", "release,processing,period,deadline\n1,1,2,2\n", "format=tasks", "0.1(1,1,3)", "reach past"},
	})
	runFaultCases(t, []faultCase{
		{"many jobs", "C,T\n1,1009\n1,1013\n1,1019\n1,1021\n", "", "in:5: with the period 1021…20 million jobs"},
		{"a long time", "C,T\n1,1000000000000000000\n1,300000000000000000\n", "", "in:3: …2^60"},
		{"no period", "C,T\n1,0\n", "", `in:2: column "T": "0" is not positive`},
		{"too much work", "C,T\n3,2\n", "", "in:2: the task takes 3, but must be done within 2"},
		{"no columns", plainHeader + "0,1,2\n", "format=tasks", "T or period"},
		{"a billing period", "period,plugged,duration\n3,2024-03-01 08:00,5\n", "", `no column "release"`},
		{"t is a time", "t,duration,deadline\n3,1,5\n", "", `no column "release"`},
	})
}
