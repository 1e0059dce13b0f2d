//! Small dense linear systems, by Gaussian elimination with row pivoting.

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The solution of the square system with these `rows` and this `right`-hand side.
pub(super) fn solve(mut rows: Vec<Vec<f64>>, right: Vec<f64>) -> Vec<f64> {
    let size = right.len();
    rows.iter_mut().zip(right).for_each(|(row, value)| row.push(value));
    for k in 0..size {
        let pivot = (k..size).max_by(|&a, &b| rows[a][k].abs().total_cmp(&rows[b][k].abs()));
        rows.swap(k, pivot.unwrap_or(k));
        let (done, rest) = rows.split_at_mut(k + 1);
        for row in rest {
            let factor = row[k] / done[k][k];
            row[k..].iter_mut().zip(&done[k][k..]).for_each(|(a, b)| *a -= factor * b);
        }
    }
    let mut solution = vec![0.0; size];
    for (k, row) in rows.iter().enumerate().rev() {
        solution[k] = (row[size] - dot(&row[k + 1..size], &solution[k + 1..])) / row[k];
    }
    solution
}
