package evidence

import (
	"path"
	"slices"
	"strings"

	"github.com/machmin/machmin/workloads/jobfile/internal/values"
)

// A hint is a set of things that a header's words suggest. It weighs in a score, and decides nothing.
type hint uint32

const (
	submitted hint = 1 << iota
	created
	started
	ended
	departed
	due
	work
	duration
	stay    // a time that includes waiting or standing idle
	waited  // the time before the start
	planned // an estimate, a request or a limit
	aside   // a date of something other than the job
	label   // an identifier, or a quantity other than time
	processors
	energy
	daily
	either // a word such as "out", which may open a job as well as close it
	timely // a word for a time of any kind

	opening = submitted | created | started
	closing = ended | departed | due
)

type entry struct {
	hint     hint
	patterns string
}

// vocabulary has patterns for path.Match, which are held against each word and each two neighbours joined.
func vocabulary() []entry {
	return []entry{
		{submitted, `releas* submi* subtime arriv* queued enqueue* eligible connect connected connection connecttime plugin pluggedin
			checkin checkedin qdate qtime received requestedat ready admit* admission entry entered *ankunft* eingang llegada entrada
			chegada aankomst`},
		{created, `*creat* crea?ion cr??ation cread? opened request requested ordered erstellt`},
		{started, `*start* beg[aiu]n* *beginn in from von answered pickup pickedup launched scheduled d?but d?marr* in?cio inizio desde`},
		{ended, `end end[est]* enddate *ende stop* finish* complet* done *delet* closed resolved return* dropoff out to until bis fin fine
			fim final eind* slut* hasta`},
		{departed, `depart depart[eiu]* d?part discharge* disconnect* unplug* plugout pluggedout checkout checkedout leav* left exit
			*abfahrt* abreise salida sa?da vertrek partenza`},
		{due, `*deadline* due duedate ddl sla slo latest promised cutoff neededby readyby startby *frist f?llig* ?ch?ance plazo prazo
			scadenza timeout`},
		{work, `processing charge charged charging run runtime realtime work service exec execution burst talk handle handling active busy
			lade[dz]* laadtijd laufzeit *carga ricarica`},
		{duration, `duration dur elapsed length wallclock *dauer dur?e duraci?n dura??o durata *duur nights`},
		{stay, `total connected park* stay dwell* turnaround response standzeit`},
		{waited, `wait* delay* queue queued pending idle warte* attente espera`},
		{planned, `estimat* est sched request* req expect* plan plann* predict* *limit timeout walltime available capacity`},
		{aside, `book* reserv* account regist* signup birth* updated modified export* paid payment invoice* last lead meter odometer`},
		{label, `id ids no nr num number count code name user port index row status state priority type level version zone mem memory
			bytes size [kmg]b km miles distance price fee fare amount eur usd percent pct soc power kw attempt* retries year month age
			util* usage load avg mean milli spec model list freq`},
		{processors, `cpu cpus [nv]cpus vcpu alloccpus reqcpus numcpus core cores ncores *corecount proc procs nprocs processors gpu gpus
			ngpus nodes nnodes threads slots width instances instnum instancenum nbres ofresources kerne c?urs coeurs n?cleos`},
		{either, `in out checkin checkout checkedin checkedout pickup pickedup dropoff`},
		{daily, `date day weekday *datum tag jour fecha`},
		{timely, `time hour zeit uhrzeit heure hora ora data tijd tiempo temps tempo tid aika czas`},
	}
}

func wordHints(word string) (hints hint) {
	for _, entry := range vocabulary() {
		for pattern := range strings.FieldsSeq(entry.patterns) {
			if pattern[0] == word[0] || pattern[0] < 'a' { // which spares most patterns the match
				matches, _ := path.Match(pattern, word)
				hints |= entry.hint * hint(oneIf(matches))
			}
		}
	}
	return hints
}

const longestName = 200

func hintsOf(header string) (hints hint) {
	words, hasUnknown := values.Words(header[:min(len(header), longestName)]), false
	for i, word := range words {
		own := wordHints(word)
		if hints, hasUnknown = hints|own, hasUnknown || own == 0 && word != "min" && word != "max"; i > 0 {
			hints |= wordHints(words[i-1]+word) &^ own &^ wordHints(words[i-1])
		}
	}
	hasUnit := values.HeaderUnit(header) != 0
	switch {
	case values.NamesEnergy(header):
		return hints&^(work|duration|stay|label) | energy
	case hasUnit && len(words) == 1:
		hints |= duration
	case hints&(timely|duration) == 0 && !hasUnit && hasUnknown: // as in "work order"
		hints &^= work
	}
	return hints
}

// stem is what "Start date" and "Start time" have in common.
func stem(header string) string {
	if bracket := strings.IndexAny(header, "(["); bracket > 0 {
		header = header[:bracket]
	}
	return strings.Join(slices.DeleteFunc(values.Words(header[:min(len(header), longestName)]), func(word string) bool {
		hints := wordHints(word)
		return word == "of" || hints == daily || hints == timely
	}), "")
}

// MayMean tells whether a header suggests a release, and whether it suggests a length.
func MayMean(header string) (release, length bool) {
	hints := hintsOf(header)
	return hints&(submitted|created) != 0, hints&(work|duration) != 0
}

// MayDate tells whether a header suggests the dates for times of day in another column.
func MayDate(header string) bool { return hintsOf(header)&daily != 0 }
