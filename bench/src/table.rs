//! Prints Markdown tables.

/// Prints a heading and a table whose first row is the header.
pub fn print(title: &str, rows: &[Vec<String>]) {
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..rows[0].len()).map(width).collect();
    let line = |row: &[String]| {
        let cells: Vec<String> =
            row.iter().zip(&widths).map(|(cell, &width)| format!("{cell:width$}")).collect();
        println!("| {} |", cells.join(" | "));
    };
    println!("\n### {title}\n");
    line(&rows[0]);
    line(&widths.iter().map(|&width| "-".repeat(width)).collect::<Vec<_>>());
    rows[1..].iter().for_each(|row| line(row));
}
