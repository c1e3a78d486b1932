//! The random families.

use owatree::Family;

use crate::to_csv;

#[test]
fn the_clique_follows_splitmix64() {
    let clique = to_csv(&Family::Clique.generate(3, 2, 1).unwrap());
    assert_eq!(
        clique,
        "source,target,s1,s2\n1,2,66,20\n1,3,91,36\n2,3,62,49\n"
    );
}

#[test]
fn a_sparse_instance_is_connected_and_has_distinct_links() {
    for links in [29, 60, 435] {
        let network = Family::Sparse { links }.generate(30, 2, 7).unwrap();
        assert_eq!(network.link_count(), links);
        assert!(network.ends().is_sorted_by(|a, b| a < b));
        assert!((1..30).all(|node| {
            network
                .ends()
                .iter()
                .any(|&[low, high]| low < node && high == node)
        }));
    }
    for links in [28, 436] {
        assert!(Family::Sparse { links }.generate(30, 2, 7).is_err());
    }
    assert!(Family::Clique.generate(usize::MAX, 2, 7).is_err());
}

#[test]
fn families_have_the_correlation_of_their_name() {
    let correlation = |family: Family| {
        let network = family.generate(60, 2, 1).unwrap();
        let costs = network.small_costs().unwrap();
        let mean = |of: &dyn Fn(f64, f64) -> f64| {
            costs
                .chunks(2)
                .map(|c| of(c[0].into(), c[1].into()))
                .sum::<f64>()
                / network.link_count() as f64
        };
        let (x_mean, y_mean) = (mean(&|x, _| x), mean(&|_, y| y));
        mean(&|x, y| (x - x_mean) * (y - y_mean))
            / (mean(&|x, _| (x - x_mean).powi(2)) * mean(&|_, y| (y - y_mean).powi(2))).sqrt()
    };
    assert!(correlation(Family::Correlated) > 0.9);
    assert!(correlation(Family::Geometric) > 0.6);
    assert!(correlation(Family::Anticorrelated) < -0.9);
    assert!(correlation(Family::Clique).abs() < 0.1 && correlation(Family::Ties).abs() < 0.1);
}
