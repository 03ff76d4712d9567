-- In a what-if, $shop has another capacity, and all that was measured of it scales alike.
--
-- writes: partner_capacities

update partner_capacities set
    declared_capacity = $capacity,
    capacity = capacity * $capacity / declared_capacity,
    measured_capacity = measured_capacity * $capacity / declared_capacity,
    measured_low = measured_low * $capacity / declared_capacity,
    measured_high = measured_high * $capacity / declared_capacity
where run_date = $night and family = $family and partner_id = $shop;
