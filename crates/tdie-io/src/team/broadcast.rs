//! Sending values to all members of a team, through its sum of arrays.

use serde::Serialize;
use serde::de::DeserializeOwned;
use tdie_solver::Team;

/// The `value` of the first member that has one.
pub fn first<T: Serialize + DeserializeOwned>(team: &dyn Team, value: Option<T>) -> Option<T> {
    if team.members() == 1 {
        return value;
    }
    let line = value.and_then(|value| serde_json::to_string(&value).ok()).map(|v| v + "\n");
    let numbers: Vec<f64> = line.unwrap_or_default().bytes().map(f64::from).collect();
    let lines: Vec<u8> = team.gather(&numbers).iter().map(|&byte| byte as u8).collect();
    serde_json::from_slice(lines.split(|&byte| byte == b'\n').next()?).ok()
}

/// The leader's `numbers`, of which there is at least one. The others give none.
pub fn numbers(team: &dyn Team, numbers: Option<Vec<f64>>) -> Option<Vec<f64>> {
    Some(team.gather(&numbers.unwrap_or_default())).filter(|all| !all.is_empty())
}

/// Whether all members give the same `numbers`.
pub fn are_equal(team: &dyn Team, numbers: &[f64]) -> bool {
    team.gather(numbers).chunks(numbers.len()).all(|other| other == numbers)
}
