//! Least squares: plain, with unknowns that may not be negative, and with any inequalities.

use faer::linalg::solvers::SolveLstsq;
use faer::{Col, Mat};

/// A column is taken in only if its cosine with the residual is above this. This is a free choice:
/// by itself, such a column would remove only a millionth of the squared residual.
const LEAST_COSINE: f64 = 1e-3;

/// The [`LEAST_COSINE`] for inequalities. This is a free choice, well above rounding.
const LEAST_VIOLATION: f64 = 1e-12;

/// The equations that pull each unknown to zero, over the size of its column. This is a free
/// choice: it keeps columns that are alike to rounding from taking huge weights.
const RIDGE: f64 = 1e-10;

/// The most columns that are taken in, for each equation. This is a free choice, which only guards
/// against cycles: a solution needs one for each, but inequalities that are much alike take turns.
const MOST_ENTRIES: usize = 40;

/// The weight on one column.
#[derive(Debug, Clone, Copy)]
pub(super) struct Weight {
    pub column: usize,
    pub value: f64,
}

/// The sum of the unknowns times these `factors`, with the `value` that it is compared with.
#[derive(Debug, Clone)]
pub(super) struct LinearRow {
    pub factors: Vec<f64>,
    pub value: f64,
}

/// The weights on `columns` whose sum is nearest to `target`. There are no more columns than rows.
pub(super) fn least_squares(columns: &[impl AsRef<[f64]>], target: &[f64]) -> Vec<f64> {
    let rows = target.len();
    let matrix = Mat::from_fn(rows, columns.len(), |row, column| columns[column].as_ref()[row]);
    let right_side = Col::from_fn(rows, |row| target[row]);
    matrix.qr().solve_lstsq(right_side).iter().copied().collect()
}

/// The weights on `columns`, none of them negative, whose sum is nearest to `target`.
///
/// This is Lawson and Hanson's active-set method. It lists only the positive weights, and starts
/// from such a list, which may be empty.
pub(super) fn non_negative(
    columns: &[Vec<f64>],
    target: &[f64],
    weights: Vec<Weight>,
) -> Vec<Weight> {
    active_set(columns, target, weights, LEAST_COSINE)
}

/// The unknowns that meet the `equations` best, among those whose sums in the `inequalities` are at
/// least the values there. Some unknowns must do so.
///
/// With the equations factorised as QR, and x₀ their free solution, y = R(x − x₀) is the shortest
/// vector with Gy ≥ h. Lawson and Hanson find that from the residual of a non-negative problem.
pub(super) fn with_inequalities(equations: &[LinearRow], inequalities: &[LinearRow]) -> Vec<f64> {
    let unknowns = equations.first().map_or(0, |row| row.factors.len());
    let column_norm =
        |column: usize| equations.iter().map(|row| row.factors[column].powi(2)).sum::<f64>().sqrt();
    let rows = equations.len() + unknowns;
    let matrix = Mat::from_fn(rows, unknowns, |row, column| match equations.get(row) {
        Some(equation) => equation.factors[column],
        None if row - equations.len() == column => RIDGE * column_norm(column),
        None => 0.0,
    });

    let factors = matrix.qr();
    let values = Col::from_fn(rows, |row| equations.get(row).map_or(0.0, |own| own.value));
    let free: Vec<f64> = factors.solve_lstsq(values).iter().copied().collect();
    let triangle = factors.thin_R();

    // Each inequality is a column: its row of G, and then its value in h.
    let as_column = |inequality: &LinearRow| {
        let mut column = inequality.factors.clone();
        for k in 0..unknowns {
            let known: f64 = (0..k).map(|j| triangle[(j, k)] * column[j]).sum();
            column[k] = (column[k] - known) / triangle[(k, k)];
        }
        column.push(inequality.value - dot(&inequality.factors, &free));
        column
    };
    let columns: Vec<Vec<f64>> = inequalities.iter().map(as_column).collect();

    let mut target = vec![0.0; unknowns + 1];
    target[unknowns] = 1.0;
    let multipliers = active_set(&columns, &target, Vec::new(), LEAST_VIOLATION);
    let residual = residual_of(&multipliers, &columns, &target);

    let mut change = vec![0.0; unknowns];
    for k in (0..unknowns).rev() {
        let known: f64 = (k + 1..unknowns).map(|j| triangle[(k, j)] * change[j]).sum();
        change[k] = (-residual[k] / residual[unknowns] - known) / triangle[(k, k)];
    }
    free.iter().zip(change).map(|(free, change)| free + change).collect()
}

/// [`non_negative`], which takes in a column only if its cosine with the residual is above
/// `least_cosine`.
fn active_set(
    columns: &[Vec<f64>],
    target: &[f64],
    mut weights: Vec<Weight>,
    least_cosine: f64,
) -> Vec<Weight> {
    let norms: Vec<f64> = columns.iter().map(|column| norm(column)).collect();
    let mut residual = residual_of(&weights, columns, target);

    for _ in 0..MOST_ENTRIES * target.len() {
        if weights.len() >= target.len() {
            break;
        }
        let Some(column) = most_aligned(columns, &norms, &residual, least_cosine) else { break };

        let mut widened = weights.clone();
        widened.push(Weight { column, value: 0.0 });
        let Some(improved) = best_feasible(widened, columns, target) else { break };

        // Only rounding can make a new column leave again at once.
        let remaining = residual_of(&improved, columns, target);
        if improved.iter().all(|weight| weight.column != column) {
            break;
        }
        weights = improved;
        residual = remaining;
    }
    weights
}

/// The column that points most nearly along the `residual`, if any is worth taking in.
fn most_aligned(
    columns: &[Vec<f64>],
    norms: &[f64],
    residual: &[f64],
    least_cosine: f64,
) -> Option<usize> {
    let size = norm(residual);
    let cosines = columns.iter().zip(norms).map(|(own, norm)| dot(own, residual) / (norm * size));

    let useful = cosines.enumerate().filter(|&(_, cosine)| cosine > least_cosine);
    useful.max_by(|(_, a), (_, b)| a.total_cmp(b)).map(|(column, _)| column)
}

/// Moves the `weights` towards the plain least-squares solution on their columns, and drops each
/// that reaches zero on the way. There is no result if the columns are not independent.
fn best_feasible(
    mut weights: Vec<Weight>,
    columns: &[Vec<f64>],
    target: &[f64],
) -> Option<Vec<Weight>> {
    while !weights.is_empty() {
        let used: Vec<&Vec<f64>> = weights.iter().map(|weight| &columns[weight.column]).collect();
        let goals = least_squares(&used, target);
        if goals.iter().any(|goal| !goal.is_finite()) {
            return None;
        }

        // The weight that reaches zero first, with the fraction of the way at which it does.
        let first_zero = (0..weights.len())
            .filter(|&k| goals[k] <= 0.0)
            .map(|k| (k, weights[k].value / (weights[k].value - goals[k])))
            .min_by(|(_, a), (_, b)| a.total_cmp(b));

        let fraction = first_zero.map_or(1.0, |(_, fraction)| fraction.max(0.0));
        for (weight, goal) in weights.iter_mut().zip(goals) {
            weight.value += fraction * (goal - weight.value);
        }

        let Some((leaving, _)) = first_zero else { break };
        weights.remove(leaving);
    }
    Some(weights)
}

/// What the weighted `columns` leave of the `target`.
fn residual_of(weights: &[Weight], columns: &[Vec<f64>], target: &[f64]) -> Vec<f64> {
    let mut residual = target.to_vec();
    for weight in weights {
        for (left, value) in residual.iter_mut().zip(&columns[weight.column]) {
            *left -= weight.value * value;
        }
    }
    residual
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    // Separate sums do not wait for each other, and fill a vector register.
    let (a_chunks, a_rest) = a.as_chunks::<8>();
    let (b_chunks, b_rest) = b.as_chunks::<8>();
    let mut sums = [0.0; 8];
    for (a, b) in a_chunks.iter().zip(b_chunks) {
        for lane in 0..8 {
            sums[lane] += a[lane] * b[lane];
        }
    }

    let rest = a_rest.iter().zip(b_rest).map(|(a, b)| a * b);
    sums.into_iter().chain(rest).sum()
}

fn norm(vector: &[f64]) -> f64 {
    dot(vector, vector).sqrt()
}
