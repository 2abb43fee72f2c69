% prerequisite(a, b): course b is taught before course a.
n_courses = 8;
n_periods = 3;
load_per_period_lb = 4;
load_per_period_ub = 20;
courses_per_period_lb = 2;
courses_per_period_ub = 3;
course_load = [7, 6, 2, 5, 3, 1, 4, 2];
constraint prerequisite(3, 1);
constraint prerequisite(3, 2);
constraint prerequisite(5, 3);
constraint prerequisite(6, 4);
constraint prerequisite(8, 7);
