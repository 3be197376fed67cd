package lowerbounds_test

import (
	"bytes"
	"context"
	"encoding/csv"
	"fmt"
	"log"

	"github.com/machmin/machmin/experiments/lowerbounds"
)

func Example() {
	var file bytes.Buffer
	if err := lowerbounds.WriteCSV(context.Background(), &file); err != nil {
		log.Fatal(err)
	}
	rows, err := csv.NewReader(&file).ReadAll()
	fmt.Println(len(rows)-1, "rows", err)
	fmt.Println(rows[0][10], "of", rows[1][5], "are", rows[1][10])
	// Output:
	// 22 rows <nil>
	// machines of waves:m=SIZE are 5 15 35 70
}
