library(levyscale)

# 1. The theta process of Kuznetsov, Kyprianou and Rivero, by every method.
model <- levy_model(drift = 2, sigma = 0.25, jumps_theta(1.5, c = 1, alpha = 1, beta = 0.5))
print(model)

x <- 1:100 / 20
truth <- scale_w(model, x, q = 0.5, method = "roots", digits = 30)

measure <- function(method) {
  run <- function() scale_w(model, x, q = 0.5, method = method)
  once <- system.time(values <- run())[["elapsed"]]
  calls <- ceiling(0.1 / max(once, 1e-4))
  data.frame(
    method = method, "W(1)" = format(values[[20]], digits = 15),
    error = signif(max(as.numeric(abs(values / truth - 1))), 2),
    milliseconds = signif(1000 * system.time(replicate(calls, run()))[["elapsed"]] / calls, 2),
    check.names = FALSE
  )
}

cat("\nW at q = 0.5 on 100 points: the largest relative error, and the time for all of them\n")
methods <- c("auto", "roots", "talbot", "euler", "stehfest", "filon")
print(do.call(rbind, lapply(methods, measure)), row.names = FALSE)

# 2. Danish fire losses, 1980 to 1990, in millions of kroner: 197 claims a year.
data("danishuni", package = "fitdistrplus")
losses <- danishuni$Loss
laws <- list(
  "the losses" = claims_empirical(losses),
  "capped at 25" = claims_limit(claims_empirical(losses), 25),
  "lognormal fit" = as_claims(fitdistrplus::fitdist(losses, "lnorm"))
)
insurers <- lapply(laws, function(law) cramer_lundberg(loading = 0.1, rate = 197, claims = law))

cat("\nRuin probabilities for the Danish fire losses, with a loading of 10%\n")
surplus <- c(0, 10, 50, 100, 300)
print(data.frame(surplus, lapply(insurers, ruin_prob, surplus), check.names = FALSE), digits = 8)

plot(levy_models(insurers), to = 300, what = "ruin", log = "y", main = "Danish fire losses")

cat("\nThe capital that keeps ruin within one year at 0.5%, and the best dividends\n")
print(sapply(insurers, ruin_capital, p = 0.005, horizon = 1))
print(optimal_dividends(insurers[["capped at 25"]], q = 0.05))
